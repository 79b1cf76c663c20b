import json
import re
from pathlib import Path

from tests.broker import open_broker
from tests.web.api.caller import calling

MANUAL = Path(__file__).parents[3] / "docs" / "api.md"
EXCHANGE = re.compile(r"```http\n(GET|POST) /api/v1(\S+)\n(.*?)\n(\d{3})\n(.*?)```", re.DOTALL)


async def test_the_manuals_example_happens_as_it_is_written(tmp_path, database_url, with_schema):
    manual = MANUAL.read_text(encoding="utf-8")
    exchanges = EXCHANGE.findall(manual)
    assert len(exchanges) == manual.count("```http") > 0
    url = with_schema(database_url)
    async with open_broker(tmp_path / "home", url) as broker, calling(broker) as api:
        await broker.call_ali()
        await broker.reach("1402/10/09 09:10")
        for method, path, body, status, answer in exchanges:
            sent = {"json": json.loads(body)} if body else {}
            assert await api.ask(method, path, int(status), **sent) == json.loads(answer)

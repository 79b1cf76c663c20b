"""The story in the terminal. ALI's figures are those of notice 181/51529, carried one day on."""

import subprocess

from marginbot.cli.demo_service import open_rehearsal
from marginbot.db import tables
from marginbot.sandbox import story
from tests.broker import Broker


def figures(*amounts):
    return [f"{amount:,}" for amount in amounts]


async def test_the_story_runs_from_the_notices_example_to_a_posted_expiry():
    async with open_rehearsal("en") as rehearsal:
        scenes = {scene.narration.key: scene async for scene in story.whole(rehearsal)}
        broker = Broker(rehearsal.desk)
        states = {}
        for call in await broker.rows(tables.calls):
            states[call.client] = call.called_for, call.state
        broker.set_clock("1402/10/16 08:00")  # T+2, across the weekend
        accounts = {
            client: await broker.account(client) for client in ("ALI", "SARA", "REZA", "NEDA")
        }
        assert rehearsal.telegram.rejections == []

    def missing(scene, client, *parts):
        lines = scenes[f"story-{scene}"].lines
        text = "\n".join(line.shown.text for line in lines if line.client == client)
        return [part for part in parts if part not in text]

    assert not missing("at-risk", "ALI", *figures(36_456_000, 40_392_000, 28_274_400))
    assert not missing("calls", "ALI", *figures(11_904_000), "Saturday 1402/10/09", "11:30")
    assert not missing("calls", None, *figures(11_904_000 + 24_000_000))
    # 20% of 10,650 on 1,000 shares, one step up, plus the premium of 720.
    assert not missing("calls", "REZA", *figures(10 * (2_140_000 + 720_000)))
    assert not missing("deadline", "ALI", "1 contract", "جسبد1201")
    # SARA: 80,000,000 less 5 × 8,000 × 1,000, against 20% of 5 × 8,000 × 8,000.
    assert states == {"ALI": (11_904_000, "liquidated"), "SARA": (24_000_000, "cured")}
    assert not missing("paid", "SARA", "will not be closed", "774120")
    assert not missing("spared", "SARA", "confirmed your payment of 24,000,000")
    # She keeps all 5, which have gained 200, and her payment counts once.
    assert accounts["SARA"][:2] == (64_000_000 + 5 * 8_000 * 200, {"جسبد1201": 5})
    # He sold 1 at 8,000 for a fee of 0.00108, and the other 2 have gained 200.
    assert accounts["ALI"][:2] == (26_496_000 - 69_120 + 2 * 8_000 * 200, {"جسبد1201": 2})

    strike_value, fee, tax = 10 * 1_000 * 10_000, 50_000, 500_000
    assert not missing("reminder", "NEDA", *figures(10 * 1_000 * 750))
    assert not missing("choice", "NEDA", *figures(strike_value + fee), "Receipt 1")
    assert not missing("result", "NEDA", "receive 10,000 shares")
    assert not missing("result", "REZA", "deliver 10,000 shares")
    assert accounts["NEDA"][:2] == (120_000_000 - strike_value - fee, {})
    after_writing = 24_000_000 + 3_000_000 - 3_090
    assert accounts["REZA"][:2] == (after_writing + strike_value - fee - tax, {})
    assert any(line.shown.document for line in scenes["story-list"].lines)


def test_the_command_takes_its_language_from_the_settings_and_nothing_else(tmp_path, environment):
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    (tmp_path / ".env").write_text("MARGINBOT_LANGUAGE=en\nMARGINBOT_ADMINS=not a number\n")
    live = {
        "MARGINBOT_HOME": str(tmp_path / "live"),
        "MARGINBOT_DATABASE_URL": f"sqlite:///{tmp_path / 'live.db'}",
        "MARGINBOT_BROKER_NAME": "Live Brokerage",
        "MARGINBOT_PROXY": "no proxy at all",
        "MARGINBOT_NOW": "1404/01/01 00:00",
    }
    done = subprocess.run(
        ["marginbot", "demo"],
        cwd=tmp_path,
        env={**environment, **live, "TMPDIR": str(temporary)},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "11,904,000 rials" in done.stdout
    assert "Live Brokerage" not in done.stdout
    assert sorted(path.name for path in tmp_path.rglob("*")) == [".env", "temporary"]

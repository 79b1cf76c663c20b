"""The files in examples/, and the commands of their README."""

import json
import re
import shutil
import subprocess
from fractions import Fraction

from marginbot.desk.intake.sources import Upload, read_all
from marginbot.files.records import Kind
from marginbot.files.rulebook import read_rule_book
from marginbot.sandbox.stage import EXAMPLES

README = (EXAMPLES / "README.md").read_text(encoding="utf-8")


def test_every_kind_of_file_has_a_template_named_after_it(tmp_path):
    paths = sorted(EXAMPLES.glob("*/*.csv"))
    kinds = [table.kind for table in read_all(tmp_path, paths)]
    assert kinds == [path.stem.partition("-")[0] for path in paths]
    assert set(kinds) == set(Kind)


def test_the_sample_rules_add_a_set_and_change_nothing_built_in(tmp_path):
    sample, built_in = (read_rule_book(folder / "rules.toml") for folder in (EXAMPLES, tmp_path))
    sets = dict(sample.sets)
    assert sets.pop("fixed-income").a == Fraction(2, 5)
    assert (sets, sample.hours) == (built_in.sets, built_in.hours)


def test_the_sample_headings_make_a_back_office_export_readable(tmp_path):
    shutil.copy(EXAMPLES / "headings.toml", tmp_path)
    export = "شماره سند,Booked on,شماره حساب,Type,amount\n7,1402/10/09,ALI,wire,500\n"
    [table] = read_all(tmp_path, [Upload("export.csv", export.encode())])
    assert [(row.ref, row.client, row.amount) for row in table.rows] == [("7", "ALI", 500)]


def test_the_readme_leads_to_a_call_and_then_to_an_order(tmp_path, environment):
    script = "".join(re.findall(r"```sh\n(.*?)```", README, re.DOTALL))
    done = subprocess.run(
        ["sh", "-ec", f"{script}\nmarginbot calls --json"],
        cwd=EXAMPLES,
        env={**environment, "TMPDIR": str(tmp_path)},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    calls = {call["client"]: call for call in json.loads(done.stdout.splitlines()[-1])}
    assert calls["ALI"] == {
        "client": "ALI",
        "day": "1402/10/06",
        "shortfall": 11_904_000,
        "deadline": "2023-12-30T11:30:00+03:30",
        "state": "liquidating",
        "orders": [{"symbol": "جسبد1201", "side": "sell", "quantity": 1}],
    }
    assert calls["SARA"]["state"] == "cured"

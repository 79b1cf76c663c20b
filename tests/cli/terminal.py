"""The `marginbot` command as a broker's script meets it: arguments, settings, output and status."""

import io
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import chdir, closing, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from marginbot.cli.main import main
from tests.broker import FUTURE, table

COMMAND = Path(sys.executable).with_name("marginbot")


class Result(NamedTuple):
    status: int
    out: str
    err: str


class Terminal:
    """`settings` are named without their prefix. `None` unsets one."""

    def __init__(self, folder, **settings):
        self.folder, self.home = folder, folder / "home"
        self.settings = {"home": self.home, "now": "1402/10/06 14:00", **settings}

    def environment(self, **settings):
        given = {**self.settings, **settings}
        own = {f"MARGINBOT_{name.upper()}": str(v) for name, v in given.items() if v is not None}
        ours = ("MARGINBOT_", "FORCE_COLOR", "TTY_", "GITHUB_ACTIONS")
        others = {name: v for name, v in os.environ.items() if not name.startswith(ours)}
        return others | {"HOME": str(self.folder), "LOGNAME": "mina", "COLUMNS": "100"} | own

    def run(self, *args, **settings):
        """In this process, which is many times quicker."""
        with (
            mock.patch.dict(os.environ, self.environment(**settings), clear=True),
            chdir(self.folder),
            redirect_stdout(io.StringIO()) as out,
            redirect_stderr(io.StringIO()) as err,
        ):
            return Result(main([str(arg) for arg in args]), out.getvalue(), err.getvalue())

    def spawn(self, *args, more=None, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        environment = self.environment() | (more or {})
        done = subprocess.run(
            [COMMAND, *args], env=environment, cwd=self.folder, timeout=120, **options
        )
        return Result(done.returncode, (done.stdout or b"").decode(), (done.stderr or b"").decode())

    def ok(self, *args, **settings):
        status, out, err = self.run(*args, **settings)
        assert (status, err) == (0, "")
        return out

    def json(self, *args, **settings):
        return json.loads(self.ok(*args, "--json", **settings))

    def refused(self, *args, **settings):
        """The cause, having checked that it was told cleanly and that nothing changed."""
        before = self.dump()
        status, out, err = self.run(*args, **settings)
        assert status != 0
        assert out == ""
        assert err.strip()
        assert "Traceback" not in err
        assert "fault of its own" not in err
        assert before is None or self.dump() == before
        return err

    def file(self, name, content):
        (self.folder / name).write_text(content, encoding="utf-8")
        return name

    def files(self, **tables_by_kind):
        return [self.file(f"{k}.csv", table(k, rows)) for k, rows in tables_by_kind.items()]

    def take(self, *options, **tables_by_kind):
        return self.ok("import", *self.files(**tables_by_kind), *options)

    def account(self, client):
        return self.json("status", client)["accounts"][0]

    def sql(self, statement):
        with closing(sqlite3.connect(self.home / "marginbot.db")) as connection, connection:
            return connection.execute(statement).fetchall()

    def dump(self):
        try:
            address = f"{(self.home / 'marginbot.db').as_uri()}?mode=ro"
            with closing(sqlite3.connect(address, uri=True)) as connection:
                return list(connection.iterdump())
        except sqlite3.DatabaseError:
            return None

    def call_ali(self):
        """The example of notice 181/51529 of 1397/09/26, carried into a call.

        ALI holds 3 futures at 8,000 with 26,496,000 rials, against a margin of 38,400,000, and is
        called for 11,904,000 by Saturday 1402/10/09 at 11:30. SARA is short 3 and far from a call.
        """
        self.take(
            trades=[
                f"1402/10/05,10:00,ALI,{FUTURE},buy,3,8620",
                f"1402/10/05,10:00,SARA,{FUTURE},sell,3,8620",
            ],
            prices=[f"1402/10/05,{FUTURE},8415", f"1402/10/06,{FUTURE},8000"],
            cash=["1402/10/05,09:00,ALI,41599430", "1402/10/05,09:00,SARA,90000000"],
            contracts=[f"{FUTURE},future,سبد,8000,,1402/12/28,future-1397"],
            clients=["ALI,علي رضايي,09121110001", "SARA,سارا کریمی,09121110002"],
        )
        self.ok("close", "--date", "1402/10/05")
        self.ok("close", "--date", "1402/10/06")
        return self


def row_of(text, start):
    """The words of the one line that starts so."""
    [line] = [line for line in text.splitlines() if line.startswith(start)]
    return line.split()

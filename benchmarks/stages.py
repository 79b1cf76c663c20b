"""A generated book at each stage of its day, as data folders that can be copied and run on."""

import json
import os
import shutil
import subprocess
from functools import cached_property

from benchmarks import book
from benchmarks.measure import MARGINBOT, cost_of, environment, require

EVENING_BEFORE, EVENING = f"{book.OPENING} 14:00", f"{book.DAY} 14:00"


class Stages:
    def __init__(self, folder, accounts):
        self.folder, self.accounts = folder, accounts

    @cached_property
    def expected(self):
        """The files are written when they, or these figures, are first needed."""
        return book.write_book(self.folder / "files", self.accounts)

    def files(self, *names):
        require(self.expected, "the book has no accounts")
        return [self.folder / "files" / f"{name}.csv" for name in names]

    def run(self, home, now, *arguments, **settings):
        return cost_of([MARGINBOT, *arguments], self.folder, environment(home, now, **settings))

    def json_of(self, home, now, command, **settings):
        env = environment(home, now, **settings)
        return json.loads(
            subprocess.check_output([MARGINBOT, command, "--json"], env=env, cwd=home)
        )

    def copy(self, home, name="copy"):
        shutil.rmtree(self.folder / name, ignore_errors=True)
        copied = shutil.copytree(home, self.folder / name)
        # Or the measured command would pay for writing the copy out.
        os.sync()
        return copied

    def load(self, home, **settings):
        """Opens the book and brings the next day's files, which leaves that day ready to close."""
        self.run(home, EVENING_BEFORE, "import", *self.files(*book.OPENING_FILES), **settings)
        self.run(home, EVENING_BEFORE, "close", **settings)
        self.run(home, EVENING, "import", *self.files(*book.DAY_FILES), **settings)
        return home

    @cached_property
    def ready(self):
        return self.load(self.folder / "ready")

    @cached_property
    def closed(self):
        home = self.copy(self.ready, "closed")
        self.run(home, EVENING, "close")
        self.check(home)
        return home

    def close(self):
        return self.run(self.copy(self.ready), EVENING, "close")

    def check(self, home, **settings):
        """Every account against the simple model, and that a tenth are called."""
        found = {
            a["client"]: (a["balance"], a["required"], a["minimum"], a["status"])
            for a in self.json_of(home, EVENING, "status", **settings)["accounts"]
        }
        require(found == self.expected, "the accounts differ from the simple model's")
        called = {call["client"] for call in self.json_of(home, EVENING, "calls", **settings)}
        tenth = {book.client_code(n) for n in range(self.accounts) if book.is_called(n)}
        require(called == tenth, "the calls are not those of every tenth account")

import json

import pytest

from tests.promises.driver import RELEASES, Office, unpack

pytest.register_assert_rewrite("tests.promises.comparing")


@pytest.fixture(scope="session", params=sorted(path.name for path in RELEASES.iterdir()))
def release(request):
    """The folder of what a release wrote and answered."""
    return RELEASES / request.param


@pytest.fixture(scope="session")
def recorded(release):
    return json.loads((release / "answers.json").read_text(encoding="utf-8"))


@pytest.fixture
def office(release, recorded, tmp_path):
    """The released SQLite book, which today's code has not opened yet."""
    office = Office(tmp_path, recorded["now"])
    unpack(release / "book.db.xz", office.book)
    return office

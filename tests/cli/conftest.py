import shutil
import socket

import pytest

from tests.cli.terminal import Terminal


@pytest.fixture
def closed_port():
    """A port of our own on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.fixture
def terminal(tmp_path, closed_port):
    """No book yet. Whatever a test forgets to set, it cannot reach a real service."""
    nowhere = f"http://127.0.0.1:{closed_port}"
    return Terminal(tmp_path, telegram_api=nowhere, exchange_api=nowhere, sms_api=nowhere)


@pytest.fixture(scope="session")
def called_home(tmp_path_factory):
    return Terminal(tmp_path_factory.mktemp("called")).call_ali().home


@pytest.fixture
def called(terminal, called_home):
    """The book of `Terminal.call_ali`, on Wednesday 1402/10/06 at 14:00."""
    shutil.copytree(called_home, terminal.home)
    return terminal

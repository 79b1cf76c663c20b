from contextlib import contextmanager

import pytest

from marginbot.core.messages import Refusal
from marginbot.texts import say
from tests.expiry_scene import Scene


@pytest.fixture
def scene(broker):
    return Scene(broker)


@pytest.fixture
def refused():
    """Expects a refusal whose English says `words`, and which has its Persian too."""

    @contextmanager
    def expect(words):
        with pytest.raises(Refusal) as caught:
            yield
        assert words in "\n".join(map(say, caught.value.reasons))
        assert all(say(reason, "fa") for reason in caught.value.reasons)

    return expect

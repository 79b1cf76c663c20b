import re
from collections import Counter

import pytest
from fluent.syntax import ast as ftl

from marginbot.core.account import Status
from marginbot.core.calls import CallState
from marginbot.core.contracts import ContractType
from marginbot.core.expiry import Method
from marginbot.core.market import PriceSource
from marginbot.db.tables import DoubtKind
from marginbot.desk.contact import notices
from marginbot.files import records
from tests.texts import catalogue
from tests.texts.catalogue import FAMILIES, entries, messages, variables, variants

FILES = [(language, family) for language in ("en", "fa") for family in FAMILIES]
# The source no longer makes these, but a notice that an earlier release queued may hold one.
ONLY_QUEUED = {
    "file-bad-phone",
    "file-several-sheets",
    "desk-late",
    "desk-differences",
    "import-look-alike",
}


def keys_in(language, family):
    return [entry.id.name for entry in entries(language, family) if isinstance(entry, ftl.Message)]


@pytest.mark.parametrize(("language", "family"), FILES)
def test_a_file_parses_and_holds_its_own_keys_once_each(language, family):
    keys = keys_in(language, family)
    assert [e.content for e in entries(language, family) if isinstance(e, ftl.Junk)] == []
    assert [key for key, count in Counter(keys).items() if count > 1] == []
    assert [key for key in keys if not key.startswith(f"{family}-")] == []
    # Each file is a bundle of its own, so a message can include only its neighbours.
    assert [key for key in keys if not catalogue.references(language, key) <= set(keys)] == []


@pytest.mark.parametrize("family", FAMILIES)
def test_both_languages_have_every_message_with_the_same_values(family):
    english, persian = (
        {key: variables(language, key) for key in keys_in(language, family)}
        for language in ("en", "fa")
    )
    assert persian == english


def test_every_key_that_the_source_names_exists():
    named = catalogue.named_keys()
    assert "error-bad-day" in named
    # An invite goes by SMS alone, and the audit trail's events are not messages.
    known = {*messages("en"), "notice-invite", "notice-invite-bale", *variants("en", "list-event")}
    assert {key: place for key, place in named.items() if key not in known} == {}


def test_the_source_gives_each_message_the_values_that_it_needs():
    calls = list(catalogue.calls_with_every_value_named())
    lacking = [(place, key, variables("en", key) - given) for place, key, given in calls]
    assert len(calls) > 100
    completed_when_sent = {"notice-call", "desk-summary"}
    assert [found for found in lacking if found[2] and found[1] not in completed_when_sent] == []


def test_no_message_is_unused():
    included = {other for key in messages("en") for other in catalogue.references("en", key)}
    page = catalogue.page_source()

    def is_used(key):
        if key.startswith("demo-page-"):
            label = key.removeprefix("demo-page-")
            if re.search(rf'labels\.{label}\b|"{label}"', page):
                return True
        forms = (key, key.replace("sms-", "notice-", 1)) if key.startswith("sms-") else (key,)
        return key in included or key in ONLY_QUEUED or any(map(catalogue.can_be_built, forms))

    assert not is_used("notice-forgotten")
    assert [key for key in messages("en") if not is_used(key)] == []


@pytest.mark.parametrize(
    ("prefix", "members"),
    [
        ("term-status", Status),
        ("term-call", CallState),
        ("term-method", Method),
        ("term", ContractType),
        ("import-kind", records.Kind),
    ],
)
def test_every_member_of_an_enum_has_its_word(prefix, members):
    assert {f"{prefix}-{member}" for member in members} <= messages("en").keys()


@pytest.mark.parametrize("language", ["en", "fa"])
@pytest.mark.parametrize(
    ("key", "members"),
    [
        ("term-light", Status),
        ("notice-statement", Status),
        ("term-price", PriceSource),
        ("doubt-title", DoubtKind),
        ("doubt-remedy", DoubtKind),
        ("term-notice", [kind for kind in notices.Kind if not kind.startswith("desk-")]),
    ],
)
def test_every_member_of_an_enum_has_its_form(language, key, members):
    assert set(members) <= variants(language, key)


def persian_lines():
    for family in FAMILIES:
        path = catalogue.TEXTS / "fa" / f"{family}.ftl"
        yield from path.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize(
    "fault",
    [
        pytest.param("[يكى٠-٩]", id="Arabic letters or digits"),
        pytest.param(r"(?<![\w\u200c])ن?می [آ-ی]", id="a space for a half-space"),
        pytest.param(r"[آ-ی][,;?]", id="Latin punctuation"),
        pytest.param("(?<!کال )مارجین|معرض ریسک|پرونده|گفتگو", id="a second term for one idea"),
    ],
)
def test_persian_is_spelt_one_way(fault):
    assert [line for line in persian_lines() if re.search(fault, line)] == []

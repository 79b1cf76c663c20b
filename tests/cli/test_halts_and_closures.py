"""The desk's word on halts, and on closures of several days."""

from tests.broker import FUTURE


def test_a_halt_is_added_listed_and_ended(called):
    assert "Nothing is halted" in called.ok("halts")
    assert "not halted" in called.refused("halts", "end", FUTURE)
    assert "No contract" in called.refused("halts", "add", "نیست")
    called.ok("halts", "add", "سبد")
    assert "سبد, with its contracts (1)" in called.ok("halts")
    assert "End the halt of سبد" in called.refused("halts", "end", FUTURE)
    called.ok("halts", "end", "سبد")
    called.ok("halts", "add", FUTURE)
    assert called.ok("halts").splitlines()[1:] == [f"• {FUTURE}"]
    assert "typed halt" in called.ok("imports")
    called.ok("verify")


def test_a_range_of_days_is_closed_whole_with_one_notice(called):
    notices = "SELECT count(*) FROM notice WHERE client = 'ALI'"
    [(before,)] = called.sql(notices)
    for first, last in [("10/06", "1402/10/11"), ("10/11", "1402/10/10"), ("10/09", "1403/10/10")]:
        called.refused("calendar", "close", f"1402/{first}", last)
    assert "1402/10/17" in called.ok("calendar", "close", "1402/10/09", "1402/10/17")
    assert "1402/10/18" in called.ok("calls")
    assert called.sql(notices) == [(before + 1,)]

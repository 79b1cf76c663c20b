"""The whole book: at a glance, and as a workbook."""

from marginbot.cli import office
from marginbot.cli.output import show
from marginbot.views import summary as summary_view
from marginbot.views.wording import summary as wording


def summary() -> None:
    """Show what needs action: calls, deadlines, orders, expiries and doubts.

    Example: marginbot summary
    """
    show(wording.summary(office.read(summary_view.summary)))


def report() -> None:
    """Write the desk's Excel workbook to reports/, and print its path.

    Example: marginbot report
    """
    from marginbot.views import report as workbooks

    print(office.read(lambda book: workbooks.report(book, book.policy.language)))

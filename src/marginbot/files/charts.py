"""Pictures for a phone: nearly square, in large type, with the figures written on them."""

import io
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from marginbot.texts import Language, figure, spell, word

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_CLOSES = 10
MOST_STATEMENTS = 30

_DAY_LABELS = 5
_RED, _AMBER, _BLUE, _GREY, _FAINT = "#c62828", "#e69500", "#1259a8", "#555555", "#e4e4e4"
_UNITS = ((10**9, "chart-billion-rials"), (10**6, "chart-million-rials"), (1, "chart-rials"))
# matplotlib's font caches are not safe to share between threads.
_DRAWING = threading.Lock()


class CallsPoint(NamedTuple):
    day: date
    calls: int
    at_risk: int
    shortfall_rials: int


class StatementPoint(NamedTuple):
    day: date
    balance_rials: int
    required_rials: int
    minimum_rials: int


def calls_chart(days: Sequence[CallsPoint], language: str) -> bytes:
    """The latest closes: how many accounts were short, and by how much in all."""
    days = sorted(days)[-MOST_CLOSES:]
    with _picture([each.day for each in days], language, height=7.2) as picture:
        accounts, money = picture.subplots(2, height_ratios=(3, 2))
        calls, at_risk = [each.calls for each in days], [each.at_risk for each in days]
        _title(accounts, word("chart-accounts-title", language), language, pad=32)
        # Side by side, counts of three digits would run into each other unless turned.
        turn = 90 * (len(days) * len(str(max(calls + at_risk, default=0))) > 20)
        for shift, counts, key, colour in (
            (-0.21, calls, "chart-calls", _RED),
            (0.21, at_risk, "chart-at-risk", _AMBER),
        ):
            places = [place + shift for place in range(len(days))]
            bars = accounts.bar(places, counts, 0.4, color=colour, label=word(key, language))
            labels = [figure(count, language) for count in counts]
            accounts.bar_label(bars, labels, fontsize=12, padding=3, rotation=turn)
        if days:
            _legend(accounts, language, columns=2)

        shortfalls = [each.shortfall_rials for each in days]
        size, unit = _unit(shortfalls, language)
        _title(money, word("chart-shortfall-title", language, unit=unit), language, pad=8)
        bars = money.bar(range(len(days)), [each / size for each in shortfalls], 0.6, color=_RED)
        labels = [_rounded(Fraction(each, size), language) for each in shortfalls]
        crowded = len(days) * max(map(len, labels), default=0) > 50
        money.bar_label(bars, labels, fontsize=12, padding=3, rotation=90 * crowded)

        for axes, top, turned in (
            (accounts, max(calls + at_risk, default=0), turn),
            (money, max(shortfalls, default=0) / size, crowded),
        ):
            axes.set(yticks=[], ylim=(0, (top or 1) * (1.5 if turned else 1.25)))
            _day_axis(axes, [each.day for each in days], language)
        return _png(picture)


def statement_chart(days: Sequence[StatementPoint], language: str) -> bytes:
    """A client's balance against the two margins. The legend gives the last day's figures."""
    from matplotlib.ticker import MaxNLocator

    days = sorted(days)[-MOST_STATEMENTS:]
    amounts = [
        amount
        for each in days
        for amount in (each.balance_rials, each.required_rials, each.minimum_rials)
    ]
    size, unit = _unit(amounts, language)
    with _picture([each.day for each in days], language, height=6.4) as picture:
        axes = picture.subplots()
        _title(axes, word("chart-statement-title", language, unit=unit), language, pad=78)
        if days:
            _draw_statement(axes, days, size, language)
            _legend(axes, language, columns=1)
        low, high = min([0, *amounts]) / size, max([0, *amounts]) / size
        room = (high - low) * 0.08 or 1
        axes.set_ylim(low - room, high + room)
        locator = MaxNLocator(6, steps=[1, 2, 5, 10], integer=size == 1)
        ticks = locator.tick_values(low - room, high + room) if any(amounts) else [0]
        ticks = [tick for tick in ticks if (low and low - room) <= tick <= high + room]
        axes.set_yticks(ticks, [figure(Fraction(tick), language) for tick in ticks])
        axes.grid(axis="y", color=_FAINT)
        axes.axhline(0, color=_GREY, linewidth=0.8, zorder=1)
        _day_axis(axes, [each.day for each in days], language)
        return _png(picture)


def _draw_statement(axes: "Axes", days: Sequence[StatementPoint], size: int, language: str) -> None:
    def label(key: str, rials: int) -> str:
        # In full: rounded, a balance just short of the margin would seem to meet it.
        amount = f"{figure(rials, language)} {word('chart-rials', language)}"
        return word("chart-latest", language, name=word(key, language), amount=amount)

    balances = [each.balance_rials / size for each in days]
    name = label("chart-balance", days[-1].balance_rials)
    dot = 11 if len(days) == 1 else 5
    axes.plot(balances, "o-", color=_BLUE, linewidth=2.5, markersize=dot, label=name, zorder=4)
    # A margin holds for its whole day, so it is a step, which also shows when there is one day.
    edges = [place - 0.5 for place in range(len(days) + 1)]
    for key, rials, colour, dashes in (
        ("chart-required", [each.required_rials for each in days], _AMBER, "-"),
        ("chart-minimum", [each.minimum_rials for each in days], _RED, "--"),
    ):
        levels = [each / size for each in (*rials, rials[-1])]
        name = label(key, rials[-1])
        axes.step(edges, levels, dashes, where="post", color=colour, linewidth=2, label=name)
        axes.fill_between(edges, levels, step="post", color=colour, alpha=0.07, linewidth=0)


@contextmanager
def _picture(days: Sequence[date], language: str, *, height: float) -> Iterator["Figure"]:
    from matplotlib.figure import Figure

    if not days:
        period = word("chart-no-days", language)
    elif len(days) == 1:
        period = spell(days[0], language)
    else:
        period = word("chart-period", language, first=days[0], last=days[-1])
    with _DRAWING:
        picture = Figure(figsize=(6.4, height), dpi=170, layout="constrained")
        picture.get_layout_engine().set(w_pad=0.15, h_pad=0.1)  # type: ignore[union-attr, call-arg]
        picture.supxlabel(period, fontsize=13, color=_GREY)
        yield picture


def _title(axes: "Axes", text: str, language: str, *, pad: int) -> None:
    is_persian = language == Language.FA
    axes.set_title(text, loc="right" if is_persian else "left", size=16, weight="bold", pad=pad)


def _legend(axes: "Axes", language: str, *, columns: int) -> None:
    is_persian = language == Language.FA
    axes.legend(
        loc="lower right" if is_persian else "lower left",
        bbox_to_anchor=(int(is_persian), 1),
        markerfirst=not is_persian,
        reverse=is_persian and columns > 1,
        ncols=columns,
        fontsize=13,
        frameon=False,
        borderaxespad=0.2,
        borderpad=0,
    )


def _day_axis(axes: "Axes", days: Sequence[date], language: str) -> None:
    """Closes stand evenly, with no gaps for holidays. The last day always has its label."""
    places = range(len(days) - 1, -1, -max(1, -(-len(days) // _DAY_LABELS)))
    axes.set_xticks(places, [spell(days[place], language).partition("/")[2] for place in places])
    spare = max(0, 3 - len(days)) / 2 if axes.containers else 0
    axes.set_xlim(-0.6 - spare, len(days) - 0.4 + spare)
    axes.tick_params(labelsize=13, color=_GREY)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color(_GREY)
    axes.set_axisbelow(True)


def _unit(amounts_rials: Iterable[int], language: str) -> tuple[int, str]:
    largest = max(map(abs, amounts_rials), default=0) or 10**6
    size, key = next((size, key) for size, key in _UNITS if largest >= size)
    return size, word(key, language)


def _rounded(amount: Fraction, language: str) -> str:
    """To three digits or so. An amount too small to show must not read as none."""
    if 0 < amount < Fraction(1, 100):
        return "\u200e<" + figure(Fraction(1, 100), language)
    return figure(round(amount, 0 if amount >= 100 else 1 if amount >= 10 else 2), language)


def _png(picture: "Figure") -> bytes:
    content = io.BytesIO()
    picture.savefig(content, format="png", metadata={"Software": None})
    return content.getvalue()

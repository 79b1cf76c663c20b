"""Turns a template and its values into a page, in Persian or English.

A template words a key with `t("board-today")`, and any value that a message may hold with
`value | show`. Everything else is escaped, and loses the characters that reverse text.
"""

from datetime import datetime
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any
from urllib.parse import quote

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Message
from marginbot.texts import Language, direction, emphasis, marked, say, serial, spell
from marginbot.web.access import user_actor
from marginbot.web.board.assets import asset_url

_TAGS = {emphasis.Kind.BOLD: "b", emphasis.Kind.COPY: "bdi"}
_EMPHASIS = {
    **{ord(emphasis.OPENS[kind]): f"<{tag}>" for kind, tag in _TAGS.items()},
    **{ord(emphasis.CLOSES[kind]): f"</{tag}>" for kind, tag in _TAGS.items()},
}


def render(template: str, language: str, /, status: int = 200, **values: Any) -> HTMLResponse:
    """Render a page for anybody. For a signed-in user, `Screen.render` adds the navigation."""
    return HTMLResponse(_environment(language).get_template(template).render(values), status)


def client_url(code: str) -> str:
    return f"/clients/{quote(code, safe='')}"


def officer_name(actor: str) -> str:
    """Name a user of the board plainly. An officer in chat keeps his messenger's prefix."""
    return actor.removeprefix(user_actor(""))


def show(value: Any, language: str) -> Markup:
    """Write a value as HTML. Text is set apart, so that it cannot reorder its neighbours."""
    match value:
        case None:
            return Markup()
        case bool():
            return escape(_label("term-yes" if value else "term-no", language))
        case Message(values=values) if not values:
            return escape(_label(value.key, language))
        case Message():
            html = str(escape(marked(value, language))).translate(_EMPHASIS)
            return Markup(html.replace("\n", "<br>"))
        case list() | tuple():
            return Markup("<br>").join(show(line, language) for line in value)
        case int() | Fraction():
            return Markup('<bdi dir="ltr">{}</bdi>').format(spell(value, language))
        case datetime():
            local = value.astimezone(TEHRAN)
            day, time = spell(local.date(), language), spell(local.time(), language)
            return Markup("<bdi>{}</bdi> <bdi>{}</bdi>").format(day, time)
        case _:
            return Markup("<bdi>{}</bdi>").format(_harmless(spell(value, language)))


@lru_cache(4_096)
def _label(key: str, language: str) -> str:
    return say(Message(key), language)


def _harmless(value: Any) -> Any:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return direction.as_typed(value, is_persian=False) if is_text else value


@cache
def _environment(language: str) -> Environment:
    def word(key: str, /, **values: Any) -> str:
        return say(Message(key, **values), language) if values else _label(key, language)

    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_harmless,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {
        "t": word,
        "language": str(language),
        "is_persian": language == Language.FA,
        "asset_url": asset_url,
        "client_url": client_url,
    }
    environment.filters |= {
        "show": lambda value: show(value, language),
        "say": lambda message: say(message, language),
        "officer": officer_name,
        "serial": lambda number: serial(number, language),
        "clock": lambda instant: spell(instant.astimezone(TEHRAN).time(), language),
    }
    return environment

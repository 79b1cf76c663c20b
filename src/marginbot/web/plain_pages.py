"""The pages that a stranger may see. They show nothing of the book."""

from functools import partial

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from marginbot.texts import say, word
from marginbot.web.access import language_of

_TEMPLATES = Environment(
    loader=PackageLoader("marginbot.web"), autoescape=True, undefined=StrictUndefined
)


def plain_page(
    request: Request, template: str, status: int = 200, **values: object
) -> HTMLResponse:
    language = language_of(request)
    page = _TEMPLATES.get_template(template).render(
        values,
        language=language,
        asset_url=request.app.state.asset_url,
        say=partial(say, language=language),
        t=lambda key: word(key, language),
    )
    return HTMLResponse(page, status)

"""What every page of the board shares: who is looking, and how a result or a refusal is shown.

A page's module makes its router with `page_router()` and takes a `screen: Screen`. It ends with
`screen.render`, `screen.confirm` or, after an action, `screen.done`. It need not catch a `Refusal`.
"""

import re
from collections.abc import Callable, Coroutine, Mapping
from typing import Annotated, Any
from urllib.parse import quote, urlsplit

from fastapi import APIRouter, Depends, Path, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from pydantic import StringConstraints

from marginbot.core.messages import Message, Refusal
from marginbot.web.access import BoardVisitor
from marginbot.web.board.rendering import render
from marginbot.web.errors import status_of

_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")
_MOST_RESULTS = 1_000


class _Screen:
    """One request of a signed-in user. `desk` acts under that user's name."""

    def __init__(self, request: Request, visitor: BoardVisitor) -> None:
        self.request, self.visitor = request, visitor
        self.desk, self.language = visitor.desk, visitor.language
        request.state.screen = self

    @property
    def here(self) -> str:
        """The page that is shown or, for an action, the page that its form was on."""
        if self.request.method != "GET":
            return self.back
        query = self.request.url.query
        return quote(self.request.scope["path"]) + (f"?{query}" if query else "")

    @property
    def back(self) -> str:
        """The page to return to: the address's `back`, else the referring page, else Today."""
        referrer = urlsplit(self.request.headers.get("referer", ""))
        came_from = referrer.path + (f"?{referrer.query}" if referrer.query else "")
        wanted = self.request.query_params.get("back") or came_from
        return wanted if _OWN_PATH.fullmatch(wanted) else "/"

    def render(self, template: str, /, status: int = 200, **values: Any) -> Response:
        # A page that refreshes itself must not take a result that another tab is about to show.
        is_refresh = "x-refresh" in self.request.headers
        return render(
            template,
            self.language,
            status,
            screen=self,
            visitor=self.visitor,
            may_act=not self.visitor.is_read_only,
            now=self.desk.clock.now(),
            result=None if is_refresh else self._results.pop(self.visitor.csrf, None),
            **values,
        )

    def confirm(
        self,
        title: Message,
        question: Message,
        action: str,
        fields: Mapping[str, object],
        yes: Message | None = None,
    ) -> Response:
        """Ask before acting. `fields` go to `action`, and must pin down what was shown."""
        yes = yes or Message("board-confirm")
        return self.render(
            "confirm.html", title=title, question=question, action=action, fields=fields, yes=yes
        )

    def done(self, result: Message, to: str | None = None) -> Response:
        """Go to a page, which shows the result once. Reloading it repeats nothing."""
        self._results[self.visitor.csrf] = result
        if len(self._results) > _MOST_RESULTS:
            del self._results[next(iter(self._results))]
        return RedirectResponse(to or self.back, 303)

    def refused(self, refusal: Refusal) -> Response:
        return self.render("refused.html", status_of(refusal), reasons=refusal.reasons)

    @property
    def _results(self) -> dict[str, Message]:
        state = self.request.app.state
        if not hasattr(state, "results"):
            state.results = {}
        results: dict[str, Message] = state.results
        return results


Screen = Annotated[_Screen, Depends(_Screen)]
# PostgreSQL cannot store a NUL.
Typed = Annotated[str, StringConstraints(max_length=500, pattern=r"^[^\x00]*$")]
RowId = Annotated[int, Path(ge=0, lt=2**63)]


class _PageRoute(APIRoute):
    """Shows a refusal, or a form that was filled in wrongly, as a page."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_or_explain(request: Request) -> Response:
            try:
                return await handle(request)
            except (Refusal, RequestValidationError) as error:
                screen: _Screen | None = getattr(request.state, "screen", None)
                if screen is None:
                    raise
                return screen.refused(error if isinstance(error, Refusal) else _bad_fields(error))

        return handle_or_explain


def _bad_fields(error: RequestValidationError) -> Refusal:
    places = (fault["loc"] for fault in error.errors())
    names = dict.fromkeys(str(part) for _, *parts in places for part in parts[:1])
    return Refusal(*(Message("board-bad-field", field=name) for name in names))


def page_router() -> APIRouter:
    return APIRouter(route_class=_PageRoute, include_in_schema=False)

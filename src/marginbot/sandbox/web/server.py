"""Serves the page, and turns what a visitor does on it into the rehearsal's actions."""

import asyncio
import secrets
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress
from importlib.resources import files
from typing import Annotated, Literal
from urllib.parse import quote

from aiohttp import web
from aiohttp.typedefs import Handler
from fluent.syntax import ast, parse
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from marginbot.core.messages import Refusal, refuse
from marginbot.desk.book import Book
from marginbot.files import cells
from marginbot.sandbox import story
from marginbot.sandbox.exchange import MOST_MOVE_PERCENT
from marginbot.sandbox.rehearsal import Rehearsal
from marginbot.sandbox.standins.telegram import Shown, User
from marginbot.sandbox.standins.telegram.limits import DOWNLOAD_BYTES, TEXT_UNITS
from marginbot.sandbox.timeline import Jump
from marginbot.sandbox.web import officers, state
from marginbot.sandbox.web.officers import BoardAddress
from marginbot.texts import say, word

Opener = Callable[[int], AbstractAsyncContextManager[tuple[Rehearsal, BoardAddress]]]
"""Starts a rehearsal whose board the page on that port may frame."""

HOSTS = ("127.0.0.1", "localhost")

_ASSETS = {"index.html": "text/html", "page.css": "text/css", "page.js": "text/javascript"}
_KEEP_UP_SECONDS = 3
_LABEL = "demo-page-"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'; "
        f"frame-src {' '.join(f'http://{host}:*' for host in HOSTS)}"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class _Say(BaseModel):
    do: Literal["say"]
    text: str = Field(min_length=1, max_length=TEXT_UNITS)


class _Press(BaseModel):
    do: Literal["press"]
    message: int
    data: str


class _Contact(BaseModel):
    do: Literal["contact"]


class _Jump(BaseModel):
    do: Literal["jump"]
    to: Jump


class _Move(BaseModel):
    do: Literal["move"]
    symbol: str
    percent: int = Field(ge=-MOST_MOVE_PERCENT, le=MOST_MOVE_PERCENT)


class _Deposit(BaseModel):
    do: Literal["deposit"]
    amount: str


class _Trade(BaseModel):
    do: Literal["trade"]
    symbol: str
    quantity: Literal[-1, 1]


_Action = _Say | _Press | _Contact | _Jump | _Move | _Deposit | _Trade
_ACTION = TypeAdapter[_Action](Annotated[_Action, Field(discriminator="do")])


async def serve(
    open_rehearsal: Opener, language: str, port: int, announce: Callable[[str], object]
) -> None:
    """Until cancelled. Port 0 takes a free one, and `announce` is given the page's address."""
    site = _Site(language)
    async with _listening(site.application(), port) as taken:
        announce(f"http://127.0.0.1:{taken}/")
        while True:
            async with open_rehearsal(taken) as (rehearsal, board):
                await site.show(rehearsal, board)


@asynccontextmanager
async def _listening(app: web.Application, port: int) -> AsyncIterator[int]:
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, "127.0.0.1", port).start()
        except OSError as error:
            raise refuse("story-port-refused", port=str(port), cause=error.strerror) from None
        yield runner.addresses[0][1]
    finally:
        await runner.cleanup()


class _Site:
    """A request names the client on show with `client`, and with `chat=desk` means the desk."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._rehearsal: Rehearsal | None = None
        self._board: BoardAddress | None = None
        self._run_id = ""
        self._restart = asyncio.Event()
        self._turn = asyncio.Lock()

    def application(self) -> web.Application:
        app = web.Application(middlewares=[self._guard], client_max_size=DOWNLOAD_BYTES)
        app.router.add_get("/labels", self._labels)
        app.router.add_get("/state", self._state)
        app.router.add_get("/attachment/{message:[0-9]{1,12}}", self._attachment)
        app.router.add_get("/board/{officer}", self._enter_board)
        app.router.add_post("/act", self._act)
        app.router.add_post("/upload", self._upload)
        app.router.add_post("/restart", self._start_again)
        app.router.add_get("/{asset:|page\\.css|page\\.js}", _asset)
        return app

    async def show(self, rehearsal: Rehearsal, board: BoardAddress) -> None:
        """Until the visitor asks to start again."""
        self._rehearsal, self._board, self._run_id = rehearsal, board, secrets.token_hex(4)
        self._restart.clear()
        try:
            while not self._restart.is_set():
                async with self._turn:
                    await rehearsal.keep_up()
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._restart.wait(), _KEEP_UP_SECONDS)
        finally:
            self._rehearsal = None

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        response: web.StreamResponse
        try:
            if not _is_from_the_page(request):
                response = self._problem(403, refuse("demo-foreign-request"))
            else:
                response = await handler(request)
        except Refusal as refusal:
            response = self._problem(409, refusal)
        except ValidationError:
            response = self._problem(400, refuse("demo-bad-request"))
        except web.HTTPRequestEntityTooLarge:
            response = self._problem(413, refuse("demo-too-large", most=DOWNLOAD_BYTES // 2**20))
        except TimeoutError:
            response = self._problem(504, refuse("demo-no-answer"))
        response.headers.update(_HEADERS)
        return response

    def _problem(self, status: int, refusal: Refusal) -> web.Response:
        problem = "\n".join(say(reason, self._language) for reason in refusal.reasons)
        return web.json_response({"problem": problem}, status=status)

    async def _labels(self, _: web.Request) -> web.Response:
        source = files("marginbot.texts").joinpath("en", "demo.ftl").read_text(encoding="utf-8")
        keys = [entry.id.name for entry in parse(source).body if isinstance(entry, ast.Message)]
        labels = {
            key.removeprefix(_LABEL): word(key, self._language)
            for key in keys
            if key.startswith(_LABEL)
        }
        return web.json_response(
            {"language": self._language, "labels": labels, "officers": officers.NAMES}
        )

    async def _state(self, request: web.Request) -> web.Response:
        if self._rehearsal is None:
            return web.json_response(None)
        rehearsal, run_id = self._rehearsal, self._run_id
        client = await rehearsal.desk.read(Book.client, _client(request))
        shown = await rehearsal.desk.read(state.controls, client.code, rehearsal.moves)
        chats = {"client": rehearsal.phone_of(client.code, client.name), "desk": rehearsal.officer}
        for row in shown["clients"]:
            row["received"] = len(rehearsal.phone_of(row["code"], row["name"]).received)
        shown["chats"] = {side: state.chat(user, self._language) for side, user in chats.items()}
        return web.json_response({**shown, "run": run_id, "client": client.code})

    async def _enter_board(self, request: web.Request) -> web.Response:
        """Sign the browser in as that officer, and send it to the board."""
        desk = self._running().desk
        assert self._board
        port, cookie = self._board
        session = await desk.write(officers.sign_in, request.match_info["officer"])
        response = web.Response(
            status=303, headers={"Location": f"http://{request.url.host}:{port}/"}
        )
        response.set_cookie(cookie, session, httponly=True, samesite="Strict")
        return response

    async def _attachment(self, request: web.Request) -> web.Response:
        shown = _message(await self._user(request), int(request.match_info["message"]))
        if shown.photo:
            return web.Response(body=shown.photo, content_type="image/png")
        if not shown.document:
            raise refuse("demo-bad-request")
        name, content = shown.document
        saved_as = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
        return web.Response(body=content, content_type="application/octet-stream", headers=saved_as)

    async def _act(self, request: web.Request) -> web.Response:
        action = _ACTION.validate_json(await request.read())
        async with self._turn:
            rehearsal, user = self._running(), await self._user(request)
            client = await rehearsal.desk.read(Book.client, _client(request))
            toasts = len(user.toasts)
            match action:
                case _Say():
                    await user.say(action.text)
                case _Press():
                    await user.press_data(action.data, _message(user, action.message))
                case _Contact():
                    await user.share_contact(client.phone or "")
                case _Jump():
                    await rehearsal.jump(action.to)
                case _Move():
                    rehearsal.moves = {**rehearsal.moves, action.symbol: action.percent}
                case _Deposit():
                    await rehearsal.deposit(client.code, cells.amount(cells.clean(action.amount)))
                case _Trade():
                    await rehearsal.trade(client.code, action.symbol, action.quantity)
            return web.json_response({"toast": "".join(user.toasts[toasts:])})

    async def _upload(self, request: web.Request) -> web.Response:
        name, content = request.query.get("name"), await request.read()
        if not name or not content:
            raise refuse("demo-empty-file")
        async with self._turn:
            await (await self._user(request)).upload(name, content)
        return web.json_response({})

    async def _start_again(self, _: web.Request) -> web.Response:
        async with self._turn:
            self._rehearsal = None
            self._restart.set()
        return web.json_response({})

    def _running(self) -> Rehearsal:
        if self._rehearsal is None:
            raise refuse("demo-page-preparing")
        return self._rehearsal

    async def _user(self, request: web.Request) -> User:
        rehearsal = self._running()
        if request.query.get("chat") == "desk":
            return rehearsal.officer
        client = await rehearsal.desk.read(Book.client, _client(request))
        return rehearsal.phone_of(client.code, client.name)


def _is_from_the_page(request: web.Request) -> bool:
    """Another site can send requests here, and by rebinding its own name can even read them."""
    host, headers = request.headers.get("Host", ""), request.headers
    # Any port, so that the page can be reached through an SSH tunnel.
    is_local = host.rstrip("0123456789").removesuffix(":") in HOSTS
    own_origin = f"http://{host}"
    return (
        is_local
        and headers.get("Origin", own_origin if request.method == "GET" else None) == own_origin
        and headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
    )


async def _asset(request: web.Request) -> web.Response:
    name = request.match_info["asset"] or "index.html"
    content = files(__package__).joinpath("page", name).read_bytes()
    return web.Response(body=content, content_type=_ASSETS[name], charset="utf-8")


def _client(request: web.Request) -> str:
    return request.query.get("client") or story.SILENT


def _message(user: User, number: int) -> Shown:
    for shown in reversed(user.messages):
        if shown.id == number:
            return shown
    raise refuse("demo-bad-request")

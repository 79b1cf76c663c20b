"""`marginbot demo`."""

from typing import Annotated

import typer

from marginbot.cli.settings import Settings
from marginbot.core.messages import refuse
from marginbot.sandbox.crowd import LARGEST_SIZE, USUAL_SIZE
from marginbot.texts import Language


def demo(
    web: Annotated[
        bool, typer.Option("--web", help="Serve the board on a bad day, beside two chats.")
    ] = False,
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65_535, help="The rehearsal's port. By default a free one."),
    ] = None,
    crowd: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=LARGEST_SIZE,
            help=f"How many made-up clients join the rehearsal. By default {USUAL_SIZE}.",
        ),
    ] = None,
    language: Annotated[
        Language | None,
        typer.Option(help="The bot's language. By default MARGINBOT_LANGUAGE, or else fa."),
    ] = None,
) -> None:
    """Play a whole margin-call story, with no token, network or set-up.

    It runs in a temporary folder and ignores every setting but the language.

    Example: marginbot demo --language en
    """
    for option, value in (("--port", port), ("--crowd", crowd)):
        if value is not None and not web:
            raise refuse("story-needs-web", option=option)
    chosen = language or Language(Settings.load("language").language)
    # These import aiogram, which takes seconds, and the first imports FastAPI too.
    if web:
        from marginbot.cli import demo_page

        demo_page.serve_page(chosen, port or 0, USUAL_SIZE if crowd is None else crowd)
    else:
        from marginbot.cli import demo_service

        demo_service.tell_story(chosen)

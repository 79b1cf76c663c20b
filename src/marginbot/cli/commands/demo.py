"""`marginbot demo`."""

from typing import Annotated

import typer

from marginbot.cli.settings import Settings
from marginbot.core.messages import refuse
from marginbot.texts import Language


def demo(
    web: Annotated[
        bool, typer.Option("--web", help="Serve a rehearsal to click through in a browser.")
    ] = False,
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65_535, help="The rehearsal's port. By default a free one."),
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
    if port and not web:
        raise refuse("story-port-needs-web")
    chosen = language or Language(Settings.load("language").language)
    from marginbot.cli import demo_service  # It imports aiogram, which takes seconds.

    if web:
        demo_service.serve_page(chosen, port or 0)
    else:
        demo_service.tell_story(chosen)

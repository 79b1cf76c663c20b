"""The command that starts the service."""

from marginbot.cli.settings import Settings


def run() -> None:
    """Run the scheduler, the bot and delivery until stopped.

    Example: marginbot run
    """
    settings = Settings.load()
    from marginbot.cli import service

    service.run(settings)

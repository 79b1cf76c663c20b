"""Running until the process is asked to stop, and then ending within a bound."""

import asyncio
import faulthandler
from collections.abc import Coroutine
from typing import Any

from marginbot import system

# Under the 90 seconds that the systemd unit allows.
STOP_SECONDS = 75.0
_STANDARD_ERROR = 2


def run_until_stopped(
    work: Coroutine[Any, Any, None], *, hangup: bool = False, seconds: float = STOP_SECONDS
) -> bool:
    """Run `work`, cancel it on a stop signal, and return whether that is how it ended.

    If the process still lives `seconds` after the signal, it shows where each thread is stuck and
    exits with status 1. That timer needs neither the event loop nor the interpreter.
    """
    is_stopping = False

    def stop() -> None:
        nonlocal is_stopping
        # Once only: a second cancellation would interrupt the tidying up.
        if not is_stopping:
            is_stopping = True
            faulthandler.dump_traceback_later(seconds, exit=True, file=_STANDARD_ERROR)
            if not loop.is_closed():
                loop.call_soon_threadsafe(task.cancel)

    runner = asyncio.Runner()
    loop = runner.get_loop()
    task = loop.create_task(work)
    with system.on_stop_signal(stop, hangup=hangup), runner:
        try:
            loop.run_until_complete(task)
        except asyncio.CancelledError:
            return True
    return False

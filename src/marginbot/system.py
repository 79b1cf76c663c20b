"""Everything that depends on the operating system, with a path for POSIX and one for Windows."""

import getpass
import io
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

IS_WINDOWS = sys.platform == "win32"

# A virus scanner or an indexer opens each new file for a moment.
_RENAME_PAUSES_SECONDS = (0.01, 0.05, 0.2, 0.5, 1.0)
_FIRST_WINDOWS_CRASH_STATUS = 0xC0000000


def sync_file(path: Path) -> None:
    """Wait until a file's content is on the disk. Windows needs it open for writing."""
    _sync(path, os.O_RDWR if IS_WINDOWS else os.O_RDONLY)


def sync_folder(path: Path) -> None:
    """Wait until a folder's names are on the disk. Windows cannot open a folder to do so."""
    if not IS_WINDOWS:
        _sync(path, os.O_RDONLY)


def _sync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def replace(source: Path, target: Path) -> None:
    """Rename a file over another. Windows refuses while either is open, so it is given a moment."""
    for pause in _RENAME_PAUSES_SECONDS if IS_WINDOWS else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def is_being_written(path: Path) -> bool:
    """Say whether a program still has the file open for writing.

    Windows then refuses to rename it, even to its own name. Linux refuses a read lease on it,
    which works only for a file that this user owns. Other systems cannot tell.
    """
    try:
        if IS_WINDOWS:
            path.rename(path)
        elif sys.platform == "linux":
            import fcntl

            with path.open("rb") as file:
                # A writer that arrives meanwhile raises a signal. The usual one ends the process.
                fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
                fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:
        is_shared = getattr(error, "winerror", None) == 32  # ERROR_SHARING_VIOLATION
        return is_shared or isinstance(error, BlockingIOError)
    return False


def is_open_to_others(path: Path) -> bool:
    """Say whether a file's mode lets other users in. Windows' access lists are not read."""
    return not IS_WINDOWS and path.exists() and bool(path.stat().st_mode & 0o077)


@contextmanager
def private_files() -> Iterator[None]:
    """Keep new files from other users. On Windows they inherit their folder's access list."""
    if IS_WINDOWS:
        yield
        return
    mask = os.umask(0o077)
    try:
        yield
    finally:
        os.umask(mask)


def user_name() -> str:
    """Return who runs this process. A container or a Windows service may have no name for them."""
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "unknown" if IS_WINDOWS else str(os.getuid())


def write_utf8() -> None:
    """Make standard output and error UTF-8 whatever the locale or code page: names are Persian."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


@contextmanager
def on_stop_signal(stop: Callable[[], object], *, hangup: bool = False) -> Iterator[None]:
    """Call `stop` when the process is asked to end, and with `hangup` when its terminal closes.

    It is called between any two steps of the main thread, even while the event loop is busy.
    """
    names = ["SIGTERM", *_keyboard_signals(), *["SIGHUP"] * (hangup and not IS_WINDOWS)]
    numbers = [getattr(signal, name) for name in names]
    before = {number: signal.signal(number, lambda *_: stop()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def ignore_keyboard_signals() -> None:
    """Leave Ctrl-C, which reaches every process of a terminal, to this process's parent."""
    for name in _keyboard_signals():
        signal.signal(getattr(signal, name), signal.SIG_IGN)


def _keyboard_signals() -> list[str]:
    return ["SIGINT", "SIGBREAK"] if IS_WINDOWS else ["SIGINT"]


def lower_priority() -> None:
    """Let other processes have the cores first. On Windows it does nothing."""
    if not IS_WINDOWS:
        os.nice(7)


def cap_memory(most_bytes: int) -> None:
    """Limit this process's memory, unless a tighter limit is in force. Windows has no such call."""
    if not IS_WINDOWS:
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))


def has_crashed(exit_status: int) -> bool:
    """Say whether a process was aborted or killed, and did not exit by itself."""
    return exit_status >= _FIRST_WINDOWS_CRASH_STATUS if IS_WINDOWS else exit_status < 0

"""Makes Python on Linux refuse what it refuses on Windows, in each process with this on its path.

SIGUSR1 stands for Ctrl-Break.
"""

import asyncio
import errno
import fcntl
import os
import shutil
import signal
import sys
from pathlib import Path

from marginbot import system

_open, _fsync, _replace = os.open, os.fsync, os.replace


def no_signal_handlers(*_):
    raise NotImplementedError


def open_no_folder(path, *args, **named):
    if Path(path).is_dir():
        raise PermissionError(errno.EACCES, "Permission denied", path)
    return _open(path, *args, **named)


def sync_only_if_writable(descriptor):
    if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError(errno.EBADF, "Bad file descriptor")
    _fsync(descriptor)


def rename_only_if_closed(source, target):
    for path in filter(Path.is_file, map(Path, (source, target))):
        with path.open("rb") as file:
            try:
                fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
                fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)  # Only if nobody has it open.
            except BlockingIOError:
                error = PermissionError(errno.EACCES, "It is being used by another process")
                error.winerror = 32
                raise error from None
    _replace(source, target)


system.IS_WINDOWS = True
asyncio.SelectorEventLoop.add_signal_handler = no_signal_handlers
os.open, os.fsync = open_no_folder, sync_only_if_writable
os.rename = os.replace = rename_only_if_closed
shutil._use_fd_functions = False
signal.SIGBREAK = signal.SIGUSR1
del signal.SIGHUP, os.getuid
sys.modules["resource"] = sys.modules["pwd"] = None
for stream in (sys.stdout, sys.stderr):
    stream.reconfigure(encoding="cp1252")

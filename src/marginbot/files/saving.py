"""Seeing to it that nobody ever reads half of a file."""

import os
from pathlib import Path

from marginbot import system


def save(path: Path, content: bytes) -> Path:
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        system.replace(draft, path)
        system.sync_folder(path.parent)
    finally:
        draft.unlink(missing_ok=True)
    return path

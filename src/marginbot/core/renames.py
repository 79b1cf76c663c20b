"""Keeping a released field's name usable after the field is renamed."""

from collections.abc import Callable
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar

C = TypeVar("C", bound=type)


def formerly(**new_names: str) -> Callable[[C], C]:
    """Let a class's fields be read, and passed to it, under their earlier names too."""

    def decorate(cls: C) -> C:
        initialise = cls.__init__  # type: ignore[misc]

        @wraps(initialise)
        def with_old_names(self: Any, *values: Any, **named: Any) -> None:
            for old in new_names.keys() & named.keys():
                named[new_names[old]] = named.pop(old)
            initialise(self, *values, **named)

        cls.__init__ = with_old_names  # type: ignore[misc]
        cls._former_names = {new: old for old, new in new_names.items()}  # type: ignore[attr-defined]
        for old, new in new_names.items():
            setattr(cls, old, property(attrgetter(new)))
        return cls

    return decorate

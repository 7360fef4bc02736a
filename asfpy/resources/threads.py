"""Sharing the interpreter with the threads of a host program."""

import contextlib
import functools
import gc
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING

__all__ = ["OURS", "cached_property", "collector_paused", "is_alone"]

#: The name of each thread that asfpy starts only to wait.
OURS = "asfpy"


def is_alone() -> bool:
    """Whether no other thread would notice a change to the interpreter's settings."""
    current = threading.current_thread()
    return all(thread is current or thread.name == OURS for thread in threading.enumerate())


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """It would scan a growing acyclic structure again and again. Other threads need it, though."""
    pausing = gc.isenabled() and is_alone()
    try:
        if pausing:
            gc.disable()
        yield
    finally:
        if pausing:
            gc.enable()


if TYPE_CHECKING:
    from functools import cached_property  # noqa: TID251
else:

    class cached_property(functools.cached_property):  # noqa: TID251
        """That of Python 3.11 has one lock for all instances. Here the first result stays."""

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))

"""The kinds of tuple that the Python engine has besides plain applications: see `values.py`."""

from typing import Any

Value = Any
RUN = 0


class Base(tuple[Value, ...]):
    """A value of a counted sort that is neither its zero nor a successor."""

    __slots__ = ()

    def __ge__(self, count: Value) -> bool:
        return False

    def __add__(self, count: Value) -> Value:
        return Run((RUN, self, count)) if count else self


class Run(tuple[Value, ...]):
    """Successors of a `Base`: the mark `RUN`, the base and the count."""

    __slots__ = ()

    def __ge__(self, count: Value) -> bool:
        return bool(self[2] >= count)

    def __int__(self) -> int:
        return int(self[2])

    def __add__(self, count: Value) -> Value:
        return self[1] + (self[2] + count)

    def __sub__(self, count: int) -> Value:
        return self[1] + (self[2] - count)


class Branch(Base):
    """A long list or bag, in two halves: see `sequences.py`."""

    __slots__ = ()

"""Where a routine's registers are while it runs as C: in variables, or on the shadow stack.

A collection moves cells, so a register that is needed after a slow call is saved in a slot first,
and its variable is stale afterwards. It is read back when it is next used, and keeps its slot for
as long as it is live. Below the highest slot in use, every slot holds a live register or zero.
"""

from collections.abc import Callable, Iterable, Iterator

import attrs

Live = Callable[[str], bool]


@attrs.define
class Frame:
    #: The registers whose variables are good, in the order in which they became so.
    fresh: dict[str, None]
    slots: list[str | None] = attrs.Factory(list)
    #: Whether a step is counted that has not been taken yet.
    has_paid: bool = False

    def copy(self) -> "Frame":
        return Frame(dict(self.fresh), list(self.slots), self.has_paid)

    def define(self, name: str) -> None:
        self.fresh[name] = None

    def load(self, names: Iterable[str]) -> Iterator[str]:
        for name in names:
            if name not in self.fresh:
                self.define(name)
                yield f"{name} = sp[{self.slots.index(name)}];"

    def save(self, live: Live) -> Iterator[str]:
        """Put each live register in a slot. The variables stay good until `invalidate`."""
        slots = [name if name and live(name) else None for name in self.slots]
        free = [i for i, name in enumerate(slots) if name is None][::-1]
        for name in self.fresh:
            if live(name) and name not in slots:
                i = free.pop() if free else len(slots)
                slots[i : i + 1] = [name]
                yield f"sp[{i}] = {name};"
        while slots and slots[-1] is None:
            slots.pop()
        yield from (f"sp[{i}] = 0;" for i in free if i < len(slots))
        self.slots = slots

    def invalidate(self) -> None:
        self.fresh = {}

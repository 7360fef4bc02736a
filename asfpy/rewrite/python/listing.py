"""A plan that has been printed, which is all that a machine needs of it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from asfpy.rewrite.plan.request import Entrances

if TYPE_CHECKING:
    from asfpy.rewrite.python.printer import Printer


class Listing:
    def __init__(self, printer: "Printer") -> None:
        self._functions = list(printer.functions())
        self.constants, self.primitives = printer.constants, printer.primitives
        self.plan = Entrances(printer.plan)

    def functions(self) -> Iterable[str]:
        return self._functions

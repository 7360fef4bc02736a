"""The check of one module, as it is sent to a worker, and what comes back."""

from collections.abc import Iterator, Mapping

import attrs

from asfpy.checks.verdict import Report
from asfpy.flatten.module import Module
from asfpy.kernel.claims import Claim
from asfpy.kernel.extension import Extension
from asfpy.kernel.facts import Fact
from asfpy.kernel.layer import is_closed
from asfpy.terms.system import System


@attrs.frozen(eq=False)
class Task:
    """All that is needed to check one module, short of the results for its imports."""

    name: str
    extension: Extension
    #: The number of its own equations.
    rules: int
    #: Its highest closed imports.
    imports: tuple[System, ...]
    properties: tuple[str, ...]
    #: Whether a module that imports this one is checked too.
    is_imported: bool


@attrs.frozen
class Result:
    """A report, with the facts on which importers can build."""

    report: Report
    facts: Mapping[Claim, Fact] = attrs.Factory(dict)
    #: That the module is sound, on the hypothesis that it and its imports are semicomplete.
    sound_by_hypothesis: Fact | None = None
    #: Whether the clock stopped the checks before they had done all the work that they may.
    cut_short: bool = False


def closed_imports(module: Module) -> Iterator[Module]:
    """The closed imports, and below one that is not closed its own closed imports, and so on."""
    waiting, seen = list(module.imports), set(module.imports)
    for other in waiting:
        if is_closed(other.system, module.system):
            yield other
        else:
            waiting += [m for m in other.imports if m not in seen]
            seen.update(other.imports)

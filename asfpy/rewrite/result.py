"""What an evaluation gives."""

from collections.abc import Callable, Iterator, Mapping

import attrs

from asfpy.resources.threads import cached_property
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.term import Term


@attrs.frozen(eq=False, slots=False)
class Result:
    _decode: Callable[[], Term] = attrs.field(repr=False)
    engine: str
    steps: int
    #: Seconds of processor time spent on reduction alone.
    cpu: float
    #: How often each rule fired, if the run was profiled.
    rule_counts: Mapping[Rule, int] = attrs.field(factory=dict, repr=False)
    #: The longest sequence of steps of which each needs the one before, if that was measured.
    span: int = 0
    #: An engine may know the normal form's symbols and its prefix notation without building `term`.
    symbols: frozenset[Symbol] | None = attrs.field(default=None, repr=False)
    prefix_text: Callable[[], Iterator[str]] | None = attrs.field(default=None, repr=False)

    @cached_property
    def term(self) -> Term:
        """The normal form."""
        return self._decode()

"""One rewrite step, and the context in which it happens."""

from typing import NamedTuple

import attrs

from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import Position
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, iterate


class Closure:
    """A term with values for its variables, which is yet to be evaluated and built."""

    __slots__ = ("bindings", "template")

    def __init__(self, template: Term, bindings: "Bindings") -> None:
        self.template = template
        self.bindings = bindings


Bindings = dict[Var, Term | Closure]


def build(item: Term | Closure) -> Term:
    """The term that a closure stands for."""
    if not isinstance(item, Closure):
        return item
    if not item.bindings:
        return item.template
    built: dict[Closure, Term] = {}
    stack = [item]
    while stack:
        top = stack[-1]
        missing = [v for v in top.bindings.values() if isinstance(v, Closure) and v not in built]
        if missing:
            stack += missing
        else:
            values = {x: built[v] if isinstance(v, Closure) else v for x, v in top.bindings.items()}
            built[stack.pop()] = substitute(top.template, values)
    return built[item]


class Context(NamedTuple):
    """A term with a hole, seen from the hole: argument number `hole` of `symbol`, inside `above`.

    Contexts share their upper parts, so a step keeps its own at no cost.
    """

    symbol: Symbol
    args: tuple[Term | Closure, ...]
    hole: int
    above: "Context | None"
    #: How often `symbol` is applied, which is more than once only for a chain.
    levels: int = 1
    #: The given subterm that this level was opened from, until a step is known to change it.
    origin: App | None = None
    #: Whether a change at any depth below may make a redex of this level or a higher one.
    watchful: bool = False

    def fill(self, term: Term) -> Term:
        """The lowest level, with `term` in the hole."""
        if self.levels > 1:
            return iterate(self.symbol, self.levels, term)
        args = [term if i == self.hole else build(arg) for i, arg in enumerate(self.args)]
        return App(self.symbol, tuple(args))


@attrs.frozen(eq=False, repr=False)
class Step:
    """The replacement of a redex, by a rule or, if `rule` is None, by a built-in operation."""

    rule: Rule | None
    _redex: Term | Closure
    #: The contractum, before it is built.
    outcome: Closure
    _context: Context | None

    @property
    def redex(self) -> Term:
        return build(self._redex)

    @property
    def contractum(self) -> Term:
        return build(self.outcome)

    @property
    def substitution(self) -> dict[Var, Term]:
        """The values of the rule's variables."""
        return {x: build(value) for x, value in self.outcome.bindings.items()}

    @property
    def position(self) -> Position:
        upwards: list[int] = []
        context = self._context
        while context:
            upwards += [context.hole] * context.levels
            context = context.above
        return tuple(reversed(upwards))

    @property
    def term(self) -> Term:
        """The whole term after the step."""
        term, context = self.contractum, self._context
        while context:
            term, context = context.fill(term), context.above
        return term

    def __repr__(self) -> str:
        label = self.rule.label if self.rule else "built-in"
        return f"<Step {label}: {self.redex!r} → {self.contractum!r}>"

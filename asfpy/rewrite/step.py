"""One rewrite step, and the context in which it happens."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs

from asfpy.terms.rule import Rule
from asfpy.terms.signature import Symbol
from asfpy.terms.structure import Position
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, children, elements, iterate


class Closure:
    """A term with values for its variables, which is yet to be evaluated and built."""

    __slots__ = ("bindings", "template")

    def __init__(self, template: Term, bindings: "Bindings") -> None:
        self.template = template
        self.bindings = bindings


class Side(Closure):
    """A side of a condition of `rule`."""

    __slots__ = ("rule",)

    def __init__(self, template: Term, bindings: "Bindings", rule: Rule) -> None:
        self.template = template
        self.bindings = bindings
        self.rule = rule


Bindings = dict[Var, Term | Closure]


#: Starts the name of a variable that holds an element of a list or bag. No source can hold it.
_UNNAMED = "\0"


def held(items: Sequence[Term], start: int = 0) -> Bindings:
    """A variable for each of some normal forms, so that a closure does not evaluate them again."""
    return {Var(f"{_UNNAMED}{i:09}", t.sort): t for i, t in enumerate(items, start)}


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

    def lift(self, term: Term, upwards: list[int]) -> None:
        """Make a position in the term at the hole, read backwards, one in this level."""
        f = self.symbol
        if not f.has_laws:
            upwards += [self.hole] * self.levels
            return
        whole, inside = self.fill(term), 0
        if f.assoc and isinstance(term, App) and term.symbol is f:  # It is one with this level.
            if not upwards:
                return
            term = term.args[inside := upwards.pop()]
        elif whole == term:
            return
        before = (build(arg) for arg in self.args[: self.hole])
        start = sum(len(elements(f, arg)) for arg in before) if f.assoc else self.hole
        upwards.append(children(whole).index(term) if f.comm else start + inside)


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
        named = self.outcome.bindings.items()
        return {x: build(value) for x, value in named if not x.name.startswith(_UNNAMED)}

    @property
    def position(self) -> Position:
        upwards: list[int] = []
        context, levels = self._context, []
        while context:
            levels.append(context)
            context = context.above
        if not any(level.symbol.has_laws for level in levels):
            return tuple(i for level in reversed(levels) for i in [level.hole] * level.levels)
        term = self.redex
        for level in levels:
            level.lift(term, upwards)
            term = level.fill(term)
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

"""When a default applies beside list and bag patterns: cases by unification modulo their laws."""

import itertools
from collections.abc import Iterator

import attrs

from asfpy.kernel.certificates import NotCovered, require
from asfpy.kernel.induction.goals import GENERAL, NO, YES, Goal, Hypothesis
from asfpy.kernel.induction.theory import Theory
from asfpy.terms.axiom import Axiom
from asfpy.terms.laws import unit_instances
from asfpy.terms.rule import Condition
from asfpy.terms.structure import fold, symbols, variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.term import App, Term, Var, rebuild
from asfpy.terms.unifiers import TooManyUnifiers, unifiers

_MOST_CASES = 100


def narrowed(theory: Theory, goal: Goal, call: App) -> list[Goal]:
    """The values of a call's arguments match the left side of an equation, or its default applies.

    The function is one whose default is known to hold wherever it applies. Its patterns have only
    constructors with no equations, whose terms on values are equal just by their laws. So values
    match a pattern only in the ways that a complete set of unifiers gives, where any other part of
    an argument counts as a variable. The last case has the hypotheses that no pattern matches.
    """
    domain, f = theory.domain, call.symbol
    require(f in theory.defaults, f"no default of {f} is known to hold")
    default = theory.defaults[f]
    lefts = [rule.left for rule in theory.system.rules_of[f] if rule is not default]
    matched = symbols(*(arg for left in lefts for arg in left.args))
    require(all(map(domain.is_rigid, matched)), "a pattern has equations", NotCovered)
    names: dict[Term, Var] = {}

    def named(node: Term, below: list[Term]) -> Term:
        if isinstance(node, App) and domain.is_rigid(node.symbol):
            return rebuild(node, node.symbol, tuple(below))
        return names.setdefault(node, Var(f" {len(names)}", node.sort))

    shape = App(f, tuple(fold(arg, named) for arg in call.args))
    parts = {x: part for part, x in names.items() if x in variables(shape)}
    goals, denials = [], []
    for left in (substitute(t, {x: _general(x) for x in variables(t)}) for t in lefts):
        assert isinstance(left, App)
        denials.append(Hypothesis(Axiom(YES, NO, tuple(map(Condition, call.args, left.args)))))
        for way in _ways(shape, left):
            values = [substitute(x, way) for x in parts]
            own = variables(*values)
            new = domain.new_variables((x.sort for x in own), goal.variables)
            fresh: dict[Var, Term] = dict(zip(own, new, strict=True))
            values = [substitute(value, fresh) for value in values]
            goals.append(goal.assuming(*map(Condition, parts.values(), values)))
    given = dict(zip(variables(default.left), call.args, strict=True))
    last = goal.assuming(Condition(call, substitute(default.right, given)))
    return [*dict.fromkeys(goals), attrs.evolve(last, hypotheses=(*goal.hypotheses, *denials))]


def _general(x: Var) -> Var:
    return Var(GENERAL + x.name, x.sort)


def _ways(call: App, left: App) -> list[Substitution]:
    """A complete set of unifiers. The variables that are units vanish first."""

    def each() -> Iterator[Substitution | None]:
        for ours in unit_instances(call):
            for theirs in unit_instances(left):
                yield None  # A try counts too.
                sides = substitute(call, ours), substitute(left, theirs)
                yield from (unifier | ours for unifier in unifiers(*sides))

    try:
        ways = list(itertools.islice(each(), _MOST_CASES + 1))
    except TooManyUnifiers:
        raise NotCovered("there are too many cases") from None
    require(len(ways) <= _MOST_CASES, "there are too many cases", NotCovered)
    return [way for way in ways if way is not None]

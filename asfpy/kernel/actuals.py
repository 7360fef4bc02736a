"""Choosing what the parameter functions give, so that a counterexample is one for a real actual.

A *sample* is a system with a *table* for each of some formals: rows from values to a value, and a
last rule for all other arguments. A formal into a parameter sort may also be left without one: the
actual then has it as a constructor. The abstract values are such formals.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Sequence

from asfpy.kernel.certificates import InvalidCertificate, require
from asfpy.kernel.features import REPLAYABLE, Feature, features, understand
from asfpy.kernel.moves import CONDITION_STEPS
from asfpy.kernel.normal_forms import is_normal
from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import normalise
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.rule import Rule, patterns
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import general, symbols, variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, children, nodes

_ON_FORMALS = Feature.PARAMETER_EQUATIONS | Feature.PARAMETER_PATTERNS
_LIMITS = Limits(max_steps=CONDITION_STEPS)
_MOST_CASES = 5_000
_ALWAYS_VALUES = (Role.LITERAL, Role.TUPLE)


def validate_term(system: System, term: Term) -> None:
    """Accept a term as well-sorted and over the signature. A new formal constant is a value."""
    known = set(system.symbols)
    for node in (node for node in nodes(term) if isinstance(node, App)):
        f = node.symbol
        is_value = f.role is Role.LITERAL or (f.role is Role.PARAMETER and f.result.parameter)
        require(f in known or (is_value and not f.arguments), f"{f} is not of the system")
        wanted = f.arguments[:1] * len(children(node)) if f.assoc else f.arguments
        require(tuple(arg.sort for arg in children(node)) == wanted, f"{f} is misapplied")


def validate_sample(system: System, sample: System, terms: Sequence[Term]) -> None:
    """Accept that the terms rewrite in the sample as they do for some total actual."""
    count = len(system.rules)
    same = (sample.rules[:count], sample.hidden, sample.oriented)
    require(same == (system.rules, system.hidden, system.oriented), "the sample is another system")
    added, new = sample.rules[count:], sample.symbols[len(system.symbols) :]
    require(sample.symbols[: len(system.symbols)] == system.symbols, "the sample lacks a symbol")
    require(all(r.left.symbol.role is Role.PARAMETER for r in added), "a function is no formal")
    for term in (*terms, *(side for rule in added for side in rule.terms), *map(general, new)):
        validate_term(system, term)
    stated = laws(system)
    demands: list[Axiom | Rule] = [*system.axioms, *stated]
    roots = symbols(*terms, *(term for law in demands for term in law.terms))
    reached = reachable_symbols(sample, (*roots, *(system.constructors if demands else ())))
    understand(sample, rules_for(sample, reached), REPLAYABLE)
    bound = symbols(*(law.left for law in stated))
    formals = [symbol for symbol in reached if symbol.role is Role.PARAMETER]
    for formal in formals:
        table = [rule for rule in added if rule.left.symbol is formal]
        require(not (table and formal in matched_formals(system)), f"{formal} is matched on")
        require(not (table and any(f.unit is formal for f in reached)), f"{formal} is a unit")
        if table or formal in bound or not formal.result.parameter:
            _validate_table(system, sample, formal, table)
    more: set[Term] = {x for x in variables(*terms) if x.sort.parameter}
    more |= {App(f) for f in formals if f not in sample.symbols}
    require(is_model(system, sample, frozenset(more)), "the sample may break an axiom or a law")


@functools.lru_cache(maxsize=8)
def laws(system: System) -> list[Rule]:
    """The equations that bind the actuals: they speak of a formal, and define no own function."""
    if not features(system, system.rules) & _ON_FORMALS:
        return []
    return [
        rule
        for rule in system.rules
        if any(symbol.role is Role.PARAMETER for symbol in symbols(rule.left))
        and (rule.left.symbol.role is Role.PARAMETER or rule.left.symbol.module != rule.module)
    ]


@functools.lru_cache(maxsize=8)
def matched_formals(system: System) -> list[Symbol]:
    """Those into a parameter sort that patterns take for constructors, and no law speaks of.

    An actual that is none is a fault of its binding, and is found there.
    """
    if not features(system, system.rules) & (Feature.PARAMETER_PATTERNS | Feature.LAWS):
        return []
    bound = symbols(*(law.left for law in laws(system)))
    matched = symbols(*(pattern for rule in system.rules for pattern in patterns(rule)))
    units = filter(None, (f.unit for f in system.symbols))
    formals = (f for f in dict.fromkeys((*matched, *units)) if f.role is Role.PARAMETER)
    return [f for f in formals if f.result.parameter and f not in bound]


@functools.lru_cache(maxsize=32)
def is_model(system: System, sample: System, more: frozenset[Term] = frozenset()) -> bool:
    """Whether the axioms and laws hold without the laws, with `more` abstract values."""
    stated = laws(system)
    if not (stated or system.axioms):
        return True
    lawless = sample.without(stated)
    # What conditions or a default give for a variable need not hold of its values.
    plain = lawless.without(rule for rule in lawless.rules if rule.is_conditional)
    try:
        demands: list[Axiom | Rule] = [*system.axioms]
        demands += (law for law in stated if _end(plain, law.left) != _end(plain, law.right))
        return all(_holds_throughout(lawless, law, more) for law in demands)
    except (LimitError, InvalidCertificate):
        return False


def _end(sample: System, term: Term) -> Term:
    return normalise(sample, term, _LIMITS)[0]


def _holds_throughout(sample: System, law: Axiom | Rule, more: frozenset[Term]) -> bool:
    free = [f for f in sample.symbols if f.role is Role.PARAMETER and f.result.parameter]
    builders = [f for f in sample.symbols if f in sample.constructors]
    builders += (f for f in free if f not in sample.rules_of)
    built = {*builders, *symbols(*more)}

    def carrier(sort: Sort, above: tuple[Sort, ...]) -> list[Term]:
        require(not sort.literals and sort not in above, f"{sort} is infinite")
        found = sorted((value for value in more if value.sort is sort), key=repr)
        for f in (f for f in builders if f.result is sort):
            found += (App(f, args) for args in every(f.arguments, (*above, sort)))
        return found

    def every(sorts: Iterable[Sort], above: tuple[Sort, ...]) -> Iterable[tuple[Term, ...]]:
        carriers = [carrier(sort, above) for sort in sorts]
        require(0 < math.prod(map(len, carriers)) <= _MOST_CASES, "no case, or too many")
        return itertools.product(*carriers)

    def are_equal(left: Term, right: Term, case: Substitution) -> bool:
        ends = [_end(sample, substitute(side, case)) for side in (left, right)]
        stuck = (f for f in symbols(*ends) if f not in built and f.role not in _ALWAYS_VALUES)
        require(not any(stuck), "an evaluation ends in no value")
        return ends[0] == ends[1]

    unknowns = variables(*law.terms)
    cases = (dict(zip(unknowns, c, strict=True)) for c in every((x.sort for x in unknowns), ()))
    return all(
        are_equal(law.left, law.right, case)
        for case in cases
        if all(are_equal(c.left, c.right, case) == c.positive for c in law.conditions)
    )


def _validate_table(system: System, sample: System, formal: Symbol, table: Sequence[Rule]) -> None:
    require(table, f"the formal {formal} has no value")
    *rows, last = table
    require(last.left == general(formal), f"{formal} is not total")
    require(not any(rule.conditions for rule in table), f"{formal} has a condition")
    require(last.default or not rows, f"the last rule of {formal} overlaps its rows")
    require(not any(row.default for row in rows), f"{formal} has two defaults")
    require(len({row.left for row in rows}) == len(rows), f"{formal} has two rows for one case")
    require(all(rule.right.sort is formal.result for rule in table), f"{formal} is ill-sorted")
    shown = system.constructors - system.hidden
    for term in (*(arg for row in rows for arg in row.left.args), *(r.right for r in table)):
        built = all(s in shown or s.role in (Role.LITERAL, Role.PARAMETER) for s in symbols(term))
        require(built and term.closed and is_normal(sample, term), f"{formal} holds no value")

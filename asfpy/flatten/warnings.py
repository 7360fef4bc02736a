"""Equations that load, but can hardly be meant. A warning is given only where it is certain."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from asfpy.flatten.rules import place_of
from asfpy.flatten.subsumption import Subsumption
from asfpy.resources.threads import cached_property
from asfpy.syntax.mixfix.notation import Notation
from asfpy.syntax.mixfix.patterns import WILDCARD, is_wildcard
from asfpy.syntax.modules.equations import Equation
from asfpy.syntax.sources.diagnostics import SourceWarning
from asfpy.syntax.sources.fragment import Fragment
from asfpy.terms.critical_pairs import rename_apart
from asfpy.terms.laws import unit_instances
from asfpy.terms.matching import match
from asfpy.terms.path_index import PathIndex
from asfpy.terms.primitives import compute
from asfpy.terms.rule import Rule, binders
from asfpy.terms.signature import Literals, Role, Sort, Symbol, Value
from asfpy.terms.structure import fold, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var, children, nodes
from asfpy.terms.unification import unify

#: The tags that make a default in ASF+SDF, and Maude's word for one.
_DEFAULT_TAG = re.compile(r"default(?:[-.\d].*)?|owise|otherwise")
_SHOWN = 60
_MOST_CASES = 40


def equation_warnings(
    written: Sequence[tuple[Equation, Rule]], system: System
) -> Iterator[SourceWarning]:
    """`system` holds the rules that were written, and is the scope that they were read in."""
    review = _Review([rule for _, rule in written], system)
    for _, group in itertools.groupby(written, key=lambda pair: pair[0].place):
        instances = list(group)
        # A scheme may well have some instances that never apply, as long as one does.
        dead = [review.never_applies(*instance) for instance in instances]
        doubts = (review.doubt(*instance) for instance in instances)
        if warning := dead[0] if all(dead) else next(filter(None, doubts), None):
            yield warning
        yield from _unused_variables(*instances[0])


class _Review:
    def __init__(self, own: Sequence[Rule], system: System) -> None:
        self._system = system
        self._index = Subsumption()
        self._hiding: dict[Rule, Rule] = {}
        self._overlaps: dict[Symbol, PathIndex[Rule]] = {}
        patterns = (pattern for rule in own for pattern in (rule.left, *_binding(rule).values()))
        written = set(own)
        for symbol in symbols(*patterns):
            for rule in system.rules_of.get(symbol, ()):
                if rule in written and (earlier := self._index.subsuming(rule)):
                    self._hiding[rule] = earlier
                else:
                    self._index.add(rule)

    @cached_property
    def _notation(self) -> Notation:
        return Notation(self._system)

    def _show(self, term: Term) -> str:
        return f"`{self._notation.show(term, sort=term.sort, limit=_SHOWN)}`"

    def never_applies(self, equation: Equation, rule: Rule) -> SourceWarning | None:
        return self._hidden(equation, rule) or self._unmatched(equation, rule)

    def doubt(self, equation: Equation, rule: Rule) -> SourceWarning | None:
        doubts = self._tagged_default, self._permuting, self._looping_by_unit
        return next(filter(None, (doubt(equation, rule) for doubt in doubts)), None)

    def _hidden(self, equation: Equation, rule: Rule) -> SourceWarning | None:
        earlier = self._hiding.get(rule)
        if earlier is None or (_is_tagged_default(earlier) and earlier.module == rule.module):
            return None
        imported = earlier.module != rule.module
        # Equations on a constructor relate values, and are no cases of a definition. Those of an
        # importer often restate for its new values what already follows.
        if imported and rule.left.symbol.role is Role.CONSTRUCTOR:
            return None
        other = earlier.label if imported else f"[{earlier.tag}]"
        if imported:
            hint = f"Imported equations are tried first. That one is at {earlier.place}."
        elif rule.default:
            hint = f"A default needs a case that {other} leaves open."
        else:
            hint = f"If {other} is for the remaining cases, end it with `otherwise`."
        message = f"[{rule.tag}] can never apply: {other} comes first, and covers all its cases"
        return SourceWarning(message, equation.sides[0].place(), hint, assumes_evaluation=True)

    def _unmatched(self, equation: Equation, rule: Rule) -> SourceWarning | None:
        patterns = [(argument, equation.sides[0]) for argument in children(rule.left)]
        patterns += [(p, _pattern_text(equation, rule, i)) for i, p in _binding(rule).items()]
        for pattern, text in patterns:
            for node in nodes(pattern):
                if isinstance(node, App) and (hint := self._why_no_value(node, rule)):
                    message = f"[{rule.tag}] can never apply: no value matches {self._show(node)}"
                    return SourceWarning(message, text.place(), hint, assumes_evaluation=True)
        return None

    def _why_no_value(self, pattern: App, rule: Rule) -> str:
        if pattern.symbol.unit:  # It may match a value that starts with anything.
            return ""
        if pattern.symbol in self._system.rules_of and (other := self._index.reducing(pattern)):
            if other.place == rule.place and rule.left.symbol.unit:
                return ""  # That is this very equation, collapsed.
            return f"Patterns meet normal forms, and {other.label} always rewrites this one."
        if self._is_evaluated(pattern):
            return (
                f"Patterns meet normal forms, and `{pattern.symbol}` is defined in each case.\n"
                "Match constructors, or a variable with a condition."
            )
        if pattern.symbol.role is Role.PRIMITIVE and self._is_computed(pattern):
            return (
                f"`{pattern.symbol}` is built in, and is computed before anything is matched.\n"
                "Match a literal, or a variable with a condition: `f(n) = g(n - 1) when n > 0`."
            )
        return ""

    def _is_evaluated(self, pattern: App) -> bool:
        """Whether it calls a function, and equations rewrite it however its variables split."""
        system, f = self._system, pattern.symbol
        if f not in system.rules_of or f in system.constructors or f.role is not Role.FUNCTION:
            return False
        cases, names = [pattern], map(str, itertools.count())
        for case in itertools.islice(cases, _MOST_CASES):
            if self._index.reducing(case):
                continue
            lefts = (rename_apart(rule, variables(case)).left for rule in system.rules_of[f])
            found = (item for left in lefts for item in (unify(left, case) or {}).items())
            x = next((x for x, t in found if isinstance(t, App) and x in variables(case)), None)
            builders = [c for c in system.constructors if x and c.result is x.sort]
            if not (x and builders) or x.sort.literals or x.sort.parameter:
                return False
            for c in builders:
                value = App(c, tuple(Var(f" {next(names)}", sort) for sort in c.arguments))
                cases.append(App(f, tuple(substitute(arg, {x: value}) for arg in case.args)))
        return len(cases) <= _MOST_CASES

    def _is_computed(self, pattern: App) -> bool:
        """A pattern such as `n div 0` may be there to catch an operation that is stuck."""
        values: list[Sequence[Value]] = []
        for argument in pattern.args:
            if isinstance(argument, App) and argument.symbol.value is not None:
                values.append([argument.symbol.value])
            elif isinstance(argument, Var) and argument.sort not in self._extended:
                values.append(_awkward_values(argument.sort))
            else:
                return False
        operation = pattern.symbol.operation
        if operation == "power":  # It may be too large to try.
            exponents = values[1]
            return all(not isinstance(n, str) and n >= 0 and n == int(n) for n in exponents)
        return all(compute(operation, *args) is not None for args in itertools.product(*values))

    @cached_property
    def _extended(self) -> set[Sort]:
        """The sorts that have other values than literals."""
        roles = Role.CONSTRUCTOR, Role.PARAMETER
        return {f.result for f in self._system.symbols if f.role in roles or f.is_injection}

    def _permuting(self, equation: Equation, rule: Rule) -> SourceWarning | None:
        left, right = rule.left, rule.right
        if rule.conditions or not isinstance(right, App) or right.symbol is not left.symbol:
            return None
        # A default may turn a call round for the other equations.
        if rule.default and len(self._system.rules_of[left.symbol]) > 1:
            return None
        if match(left, right) is None or match(right, left) is None:
            return None
        what = "rewrites a term to itself" if left == right else "only permutes its arguments"
        hint = "State a law under `tests`, or add a condition that holds for one order only."
        if left.symbol.has_laws and left == right:
            hint = f"The attributes of `{left.symbol}` say this already, so it is not needed."
        elif left.symbol.arity == 2 and left.args == right.args[::-1]:
            hint = f"Declare `{left.symbol}` with `{{comm}}`. Or s{hint[1:]}"
        return SourceWarning(f"[{rule.tag}] {what}, and so loops", equation.place, hint)

    def _looping_by_unit(self, equation: Equation, rule: Rule) -> SourceWarning | None:
        if not self._system.has_laws or rule.is_conditional:
            return None
        if any(symbol.role is Role.IF for symbol in symbols(rule.right)):
            return None  # Evaluation may never take that branch.
        for way in itertools.islice(unit_instances(rule.left), 1, _MOST_CASES):
            left, right = substitute(rule.left, way), substitute(rule.right, way)
            if isinstance(left, App) and left.symbol is rule.left.symbol and left in nodes(right):
                x, unit = next(iter(way.items()))
                name = WILDCARD if is_wildcard(x) else x.name
                message = f"[{rule.tag}] loops, since `{name}` may be the unit {self._show(unit)}"
                hint = "To take just one element, use a variable of the element sort."
                return SourceWarning(message, place_of(name, equation.sides[0]), hint)
        return None

    def _tagged_default(self, equation: Equation, rule: Rule) -> SourceWarning | None:
        if not _is_tagged_default(rule):
            return None
        symbol = rule.left.symbol
        if symbol not in self._overlaps:
            rules = self._system.rules_of[symbol]
            self._overlaps[symbol] = PathIndex((r.left, r) for r in rules if not r.default)
        for other in self._overlaps[symbol].unifying(rule.left):
            left = rename_apart(other, variables(rule.left)).left
            if other.place != rule.place and unify(left, rule.left) is not None:
                message = (
                    f"[{rule.tag}] overlaps [{other.tag}], and its tag does not make it a default"
                )
                hint = "A tag means nothing. End the equation with `otherwise`."
                return SourceWarning(message, equation.place, hint)
        return None


def _is_tagged_default(rule: Rule) -> bool:
    return not rule.default and bool(_DEFAULT_TAG.fullmatch(rule.tag))


@lru_cache(maxsize=16)
def _awkward_values(sort: Sort) -> Sequence[Value]:
    """An operation that has a result for these has one for all values, short of overflow."""
    if sort.literals and sort.literals.is_text:
        return "", "a"
    return (-1.0, 0.0, 0.5) if sort.literals is Literals.FLOAT else (-1, 0, 1)


def _binding(rule: Rule) -> dict[int, Term]:
    """The patterns in conditions, by number."""
    return {i: rule.conditions[i].right for i in sorted(binders(rule))} if rule.conditions else {}


def _pattern_text(equation: Equation, rule: Rule, number: int) -> Fragment:
    premise = equation.premises[number]
    was_turned = premise.condition.left != rule.conditions[number].left
    return premise.left if was_turned else premise.right or premise.left


def _unused_variables(equation: Equation, rule: Rule) -> Iterator[SourceWarning]:
    for number, pattern in _binding(rule).items():
        elsewhere = variables(*(t for i, t in enumerate(rule.terms) if i != 2 * number + 2))
        uses: Counter[Term] = fold(
            pattern, lambda t, below: sum(below, Counter([t] * isinstance(t, Var)))
        )
        text = _pattern_text(equation, rule, number)
        for x in variables(pattern):
            if uses[x] == 1 and x not in elsewhere and not is_wildcard(x):
                message = f"a condition of [{rule.tag}] binds `{x.name}`, and nothing uses it"
                hint = "Is another variable meant? If any value will do, write `_`."
                yield SourceWarning(message, place_of(x.name, text), hint)

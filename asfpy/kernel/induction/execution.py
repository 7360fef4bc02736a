"""Symbolic evaluation: all the paths that real evaluation can take on some open terms.

It goes into a function only where that is needed: one that is not known to be total, or a selector
with a waiting argument that may not be safe. Wherever a rule is not decided, it splits into cases.
A call of one of the `heads` is noted, and taken to give a value.
"""

import functools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from asfpy.kernel.certificates import NotCovered, require
from asfpy.kernel.coverage.calls import has_a_value
from asfpy.kernel.exclusion import is_harmless
from asfpy.kernel.induction.arithmetic import is_integer
from asfpy.kernel.induction.cases import cases
from asfpy.kernel.induction.goals import NO, YES, Goal
from asfpy.kernel.induction.simplifier import Blocker, Simplifier
from asfpy.kernel.induction.theory import Path, Theory
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import reachable_symbols, rules_for
from asfpy.terms.critical_pairs import critical_pairs
from asfpy.terms.laws import holds_laws
from asfpy.terms.literal import literal
from asfpy.terms.matching import Found
from asfpy.terms.rule import Condition, Rule, binders, free_variables, patterns
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var, nodes

_MOST_SPLITS = 1_500
_DEEPEST = 12


class _Scope(NamedTuple):
    """A term for each variable, and how to evaluate those that have waited."""

    values: Found
    waiting: Mapping[Var, tuple[Term, "_Scope"]]
    depth: int = 0


class Execution:
    """`owed` has the goals under which no path gets stuck."""

    def __init__(self, theory: Theory, heads: Collection[Symbol] = ()) -> None:
        self._theory, self._domain, self._heads = theory, theory.domain, heads
        self._taken: set[Var] = set()
        self._splits = 0
        self._simplifiers: dict[object, Simplifier] = {}
        self._is_shared = functools.cache(functools.partial(_is_shared, theory))
        self.owed: list[Goal] = []

    def of_call(self, call: App) -> list[Path]:
        self._taken |= set(variables(call))
        return list(self._rules(call, {}, Path(), 0))

    def of_law(self, law: Axiom) -> None:
        """Each condition is evaluated where those before it hold, and then both sides are."""
        self._domain.require_well_formed(*law.terms)
        self._taken |= set(variables(*law.terms))
        scope, terms = _Scope({}, {}), [(c.left, c.right) for c in law.conditions]
        for i, sides in enumerate((*terms, (law.left, law.right))):
            list(self._all(sides, scope, Path(law.conditions[:i])))

    def _is_safe(self, term: Term, scope: _Scope) -> bool:
        return all(
            node not in scope.waiting or self._is_safe(*scope.waiting[node])
            if isinstance(node, Var)
            else (self._theory.is_total(node.symbol) and node.symbol not in self._heads)
            or (self._domain.is_built_in(node.symbol) and has_a_value(node))
            for node in nodes(term)
        )

    def _all(self, terms: Sequence[Term], scope: _Scope, path: Path) -> Iterator[Path]:
        paths = [path]
        for term in terms:
            paths = [later for earlier in paths for later in self._term(term, scope, earlier)]
        return iter(paths)

    def _term(self, term: Term, scope: _Scope, path: Path) -> Iterator[Path]:
        if self._is_safe(term, scope):
            yield path
            return
        if isinstance(term, Var):
            yield from self._term(*scope.waiting[term], path)
            return
        f, waiting = term.symbol, self._domain.waiting.get(term.symbol, frozenset())
        call = App(f, tuple(substitute(arg, scope.values) for arg in term.args))
        lazy = {i: (term.args[i], scope) for i in waiting}
        for later in self._all([t for i, t in enumerate(term.args) if i not in lazy], scope, path):
            if f in self._heads:
                require(not lazy, "a selector is no head")
                yield later._replace(calls=(*later.calls, call))
            elif f.role is Role.PRIMITIVE:
                self._owe_a_value(call, later)
                yield later
            elif self._theory.is_total(f) and all(self._is_safe(*arg) for arg in lazy.values()):
                yield later
            else:
                require(scope.depth < _DEEPEST, f"{f} is not known to end", NotCovered)
                is_dropping = not all(self._is_safe(*arg) for arg in lazy.values())
                require(not (is_dropping and self._is_shared(f)), f"{f} is ambiguous", NotCovered)
                yield from self._rules(call, lazy, later, scope.depth + 1)

    def _owe_a_value(self, call: App, path: Path) -> None:
        operation, last = call.symbol.operation, call.args[-1]
        require(self._domain.is_built_in(call.symbol), f"{call.symbol} may be stuck", NotCovered)
        failure: tuple[Condition, ...] = ()
        if has_a_value(call):
            return
        if (
            operation in ("quotient", "remainder", "divide")
            and last.sort.literals
            and (operation != "divide" or last.sort.literals.value == "rational")
        ):
            failure = (Condition(last, literal(last.sort, 0)),)
        elif operation == "power" and is_integer(call):
            below = self._domain.operation(
                "less", last, literal(last.sort, 0), answers=(YES.symbol, NO.symbol)
            )
            failure = (Condition(below, YES),)
        self._owe(Path((*path.conditions, *failure), path.normal))

    def _owe(self, path: Path) -> None:
        if not self._in(path).is_absurd:
            self.owed.append(Goal.absurd(path.conditions, path.normal))

    def _in(self, path: Path) -> Simplifier:
        if (key := path[:2]) not in self._simplifiers:
            self._simplifiers[key] = Simplifier(self._theory, path.conditions, path.normal)
        return self._simplifiers[key]

    def _decided(
        self, question: Callable[[Simplifier, Found], bool | Blocker], found: Found, path: Path
    ) -> Iterator[tuple[Found | None, Path]]:
        """The cases in which a question has an answer, each with the bindings if that is yes."""
        if (simplifier := self._in(path)).is_absurd:
            return
        answer = question(simplifier, more := dict(found))
        if isinstance(answer, bool):
            yield more if answer else None, path
            return
        self._splits += 1
        require(
            self._splits < _MOST_SPLITS and len(path.conditions) < 60, "too many cases", NotCovered
        )
        for case in cases(self._domain, answer, {*self._taken, *variables(*_terms(path))}):
            later = Path(path.conditions + case.conditions, path.normal + case.normal, path.calls)
            yield from self._decided(question, found, later)

    def _rules(
        self, call: App, lazy: Mapping[int, tuple[Term, _Scope]], path: Path, depth: int
    ) -> Iterator[Path]:
        rules = self._theory.system.rules_of.get(call.symbol, ())
        require(not call.symbol.has_laws, f"{call.symbol} has laws", NotCovered)
        failed = [path]
        for rule in rules:
            _require_plain(self._theory, rule)
            pairs = list(zip(rule.left.args, call.args, strict=True))
            waiting = {
                x: lazy[i] for i, (x, _) in enumerate(pairs) if i in lazy and isinstance(x, Var)
            }
            bound = {x: arg for x, arg in pairs if x in waiting and isinstance(x, Var)}

            fits = functools.partial(_fits, [pair for i, pair in enumerate(pairs) if i not in lazy])
            ways = [way for earlier in failed for way in self._decided(fits, bound, earlier)]
            failed = []
            for found, later in self._conditions(rule, ways, waiting, depth):
                if found is None:
                    failed.append(later)
                else:
                    yield from self._term(rule.right, _Scope(found, waiting, depth), later)
        for stuck in failed:
            if call.symbol in self._domain.values and not lazy:
                yield stuck
            else:
                self._owe(stuck)

    def _conditions(
        self,
        rule: Rule,
        ways: list[tuple[Found | None, Path]],
        waiting: Mapping[Var, tuple[Term, _Scope]],
        depth: int,
    ) -> list[tuple[Found | None, Path]]:
        for i, condition in enumerate(rule.conditions):
            binds, before, ways = i in binders(rule), ways, []
            sides = (condition.left, condition.right)[: 1 if binds else 2]

            holds = functools.partial(_holds, condition, binds)
            for found, path in before:
                if found is None:
                    ways.append((None, path))
                    continue
                for later in self._all(sides, _Scope(found, waiting, depth), path):
                    ways += self._decided(holds, found, later)
        return ways


def overlapping(theory: Theory, functions: Sequence[Symbol]) -> list[Rule]:
    """The rules that may apply where evaluation takes another step, with another result.

    Evaluation skips the conditions of the later rule, so those count only if they surely end. Nor
    does a stuck term exclude anything: in the model it has some value.
    """
    system, own = theory.system, rules_for(theory.system, functions)
    inspected = symbols(*(rule.left for rule in own))
    found = []
    for pair in critical_pairs(rules_for(system, (*functions, *inspected)), focus=own):
        if pair.position:
            found += [pair.outer] * (not pair.outer.default)
        elif pair.outer in own:
            tested = (*pair.outer.terms[1:-1], *pair.inner.terms[1:-1])
            if not (_surely_end(theory, tested) and is_harmless(system, pair)):
                found.append(max(pair.outer, pair.inner, key=own.index))
    return [rule for rule in dict.fromkeys(found) if rule in own]


def _surely_end(theory: Theory, terms: Sequence[Term]) -> bool:
    """Even a total function may loop on a built-in operation that is stuck."""
    calls = (node for term in terms for node in nodes(term) if isinstance(node, App))
    is_inert = theory.system.rules_of.keys().isdisjoint(symbols(*terms))
    return all(
        theory.is_total(call.symbol)
        or (theory.domain.is_built_in(call.symbol) and (is_inert or has_a_value(call)))
        for call in calls
    )


def _is_shared(theory: Theory, selector: Symbol) -> bool:
    """Whether two rules can take its arguments. They may agree on values, and not on junk."""
    matched = symbols(*(arg for rule in theory.system.rules for arg in rule.left.args))
    return selector in matched or bool(overlapping(theory, [selector]))


def _fits(pairs: Sequence[tuple[Term, Term]], known: Simplifier, found: Found) -> bool | Blocker:
    return known.matched([(pattern, known.normal(arg)) for pattern, arg in pairs], found)


def _holds(condition: Condition, binds: bool, known: Simplifier, found: Found) -> bool | Blocker:
    return known.holds(condition, found, binds=binds)


def _terms(path: Path) -> Iterator[Term]:
    return (side for c in path.conditions for side in (c.left, c.right))


def _require_plain(theory: Theory, rule: Rule) -> None:
    roles = {f.role for f in symbols(*patterns(rule))} | {rule.left.symbol.role}
    is_plain = roles.isdisjoint((Role.PARAMETER, Role.PRIMITIVE)) and not holds_laws(
        *patterns(rule)
    )
    require(is_plain and not free_variables(rule), f"{rule.label} is out of scope", NotCovered)
    theory.domain.require_well_formed(*rule.terms[1:])
    # Where an import is taken at its word, a term has a value, but evaluation may not find it.
    if theory.trusted and rule.conditions:
        called = reachable_symbols(theory.system, symbols(*rule.terms[1:-1]))
        require(theory.trusted.isdisjoint(called), "a condition may not end", NotCovered)

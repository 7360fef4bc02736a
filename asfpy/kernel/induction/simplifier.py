"""Rewriting open terms in a context: by definitions, lemmas and arithmetic.

Every step replaces a term by one with the same value. Which steps are taken matters only for
success. A call that is not on a part of its arguments stays folded until its `if` is decided.
"""

import functools
from collections.abc import Iterable, Iterator, Sequence

from asfpy.kernel.certificates import require
from asfpy.kernel.induction import arithmetic
from asfpy.kernel.induction.arithmetic import SIZE, is_comparison, is_sum, polynomial
from asfpy.kernel.induction.context import Context
from asfpy.kernel.induction.theory import Theory
from asfpy.kernel.polynomial import Polynomial
from asfpy.resources.budget import charge
from asfpy.terms.axiom import Axiom
from asfpy.terms.laws import holds_laws
from asfpy.terms.literal import literal
from asfpy.terms.matching import Found, PartMatch, Search, match
from asfpy.terms.primitives import apply_primitive
from asfpy.terms.rule import Condition, Rule, binders
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import size, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Chain, Term, Var, compare, nodes, rebuild

#: What keeps a rule from being decided: a term whose root is unknown, or a condition.
Blocker = Term | Condition

_MOST_STEPS = 3_000
_DEEPEST = 90
_DEEPEST_CONDITION = 2
_LARGEST_NUMBER = 1 << 256
_STEP_WORK = 14


class Simplifier(Context):
    def __init__(
        self, theory: Theory, conditions: Iterable[Condition] = (), normal: Sequence[Term] = ()
    ) -> None:
        super().__init__(theory)
        #: Why each call that is left was not unfolded.
        self.blockers: dict[Term, Blocker] = {}
        #: The equations and lemmas that were used, to be shown.
        self.used: dict[Rule | Axiom, None] = {}
        self._normal: dict[Term, Term] = {}
        self._steps = self._depth = self._conditions_open = 0
        self._claimed = normal
        self.forget()
        for condition in conditions:
            if not self.is_absurd:
                self.assume(condition)

    def forget(self) -> None:
        super().forget()
        self._normal.clear()
        for term in self._claimed:
            if isinstance(term, App) and not term.symbol.has_laws:
                call = App(term.symbol, tuple(map(self.normal, term.args)))
                self.is_absurd |= self._unfolded(call, on_values=True) is not None
                self.irreducible.add(call)
        if self._claimed:
            self._normal.clear()

    def normal(self, term: Term) -> Term:
        if (known := self._normal.get(term)) is not None:
            return known
        charge(_STEP_WORK)
        self._steps = self._steps + 1 if self._depth else 0
        require(self._steps < _MOST_STEPS and self._depth < _DEEPEST, "rewriting does not end")
        self._depth += 1
        try:
            return self._normal.setdefault(term, self._simplified(term))
        finally:
            self._depth -= 1

    def _simplified(self, term: Term) -> Term:
        result = term
        if isinstance(term, Chain) and term.symbol in self.domain.free:
            result = rebuild(term, term.symbol, (self.normal(term.base),))
        elif isinstance(term, App) and term.args:
            result = App(term.symbol, tuple([self.normal(arg) for arg in term.args]))
        if result not in self._normal and (further := self._rewritten(result)) is not None:
            self._normal[result] = result = self.normal(further)
        return self._normal.setdefault(result, result)

    def _rewritten(self, term: Term) -> Term | None:
        if term in self.replacements or isinstance(term, Var):
            return self.replacements.get(term)
        if term.symbol.role is Role.PRIMITIVE:
            return self._computed(term) or self._by_lemma(term)
        return None if self.is_data(term) else self._unfolded(term) or self._by_lemma(term)

    def _computed(self, term: App) -> Term | None:
        f, domain = term.symbol, self.domain
        if not domain.is_built_in(f):
            return None
        if f.operation == SIZE:
            return self._measured(term.args[0])
        if f.operation == "equal" or is_comparison(term):
            holds = self._compared(term)
            return None if holds is None else App(f.uses[not holds])
        if is_sum(term):
            canonical = self._term_of(polynomial(term), term.sort)
            return canonical if canonical != term else None
        values = [arg.symbol.value for arg in term.args if isinstance(arg, App)]
        if f.operation == "maximum":
            return next((a for a in term.args if self._is_greatest(a, term)), None)
        is_small = all(not isinstance(v, int) or abs(v) < _LARGEST_NUMBER for v in values)
        is_small = is_small and (f.operation != "power" or values[1:] in ([0], [1], [2], [3]))
        return apply_primitive(term) if is_small else None

    def _is_greatest(self, arg: Term, term: App) -> bool:
        a, b = (polynomial(t) - polynomial(arg) for t in term.args)
        return self.refutes([a + b - Polynomial.number(1)])

    def _measured(self, value: Term) -> Term | None:
        if isinstance(value, Var) or not self.is_data(value):
            return None
        count, parts = int(bool(value.args)), self.domain.counted(value)
        if isinstance(value, Chain) and value.base.sort is value.sort:
            count, parts = value.count, [value.base]
        add = functools.partial(self.domain.operation, "add")
        return functools.reduce(
            add, map(self.domain.size_of, parts), literal(self.domain.integers, count)
        )

    def _compared(self, term: App) -> bool | None:
        if term.symbol.operation == "equal":
            return self.are_equal(*term.args)
        answers = (b for b in (True, False) if self.refutes([arithmetic.inequality(term, not b)]))
        return next(answers, None)

    def _term_of(self, value: Polynomial, sort: Sort) -> Term:
        """One term for each polynomial, with what is subtracted last."""
        operation, parts = self.domain.operation, list[tuple[bool, bool, Term]]()
        for monomial, coefficient in value.coefficients.items():
            atoms = [a for a, power in monomial if isinstance(a, App | Var) for _ in range(power)]
            factors = [literal(sort, abs(coefficient))] * (abs(coefficient) != 1 or not atoms)
            product = functools.reduce(
                functools.partial(operation, "multiply"), [*factors, *sorted(atoms, key=_in_order)]
            )
            parts.append((coefficient < 0, not atoms, product))
        parts.sort(key=lambda part: (part[0], part[1], _in_order(part[2])))
        if len(parts) == 1 and parts[0][1]:
            return literal(sort, value.constant)
        total = parts.pop(0)[2] if parts and not parts[0][0] else literal(sort, 0)
        for is_negative, _, product in parts:
            total = operation("subtract" if is_negative else "add", total, product)
        return total

    def _unfolded(self, call: App, *, on_values: bool = False) -> Term | None:
        """By the rule that evaluation takes, or by one that holds anyway.

        The latter may match a term whose value it does not match, unless it is to be `on_values`.
        """
        theory, f = self.theory, call.symbol
        is_first, blocker = f in theory.defined, None
        for rule in theory.system.rules_of.get(f, ()):
            if not (is_first or rule in theory.equations):
                continue
            outcome = self._applied(rule, call, rule in theory.equations and not on_values)
            if isinstance(outcome, tuple):
                self.used[rule] = None
                return outcome[0]
            if outcome is not None:
                is_first, blocker = False, blocker or outcome
        if blocker is not None:
            self.blockers[call] = blocker
        elif is_first and f in self.domain.values:
            self.irreducible.add(call)
        return None

    def _applied(self, rule: Rule, call: App, holds: bool) -> tuple[Term] | Blocker | None:
        """The right side, or what blocks it. None if the rule does not apply."""
        if self.theory.system.has_laws and holds_laws(rule.left):
            for way in Search().redexes(rule.left, call) if holds else ():
                if isinstance(outcome := self._concluded(rule, way.found), tuple):
                    return (_around(call.symbol, way, outcome[0]),)
            sorts = {f.result for f in symbols(rule.left) if f.has_laws}
            return next((x for x in variables(call) if x.sort in sorts), call)
        found: Found = {}
        fits = self.matched(zip(rule.left.args, call.args, strict=True), found)
        if not isinstance(fits, bool) and holds and (plain := match(rule.left, call)) is not None:
            # If its conditions fail here, they may yet hold of the parts of the value.
            return self._concluded(rule, plain) or fits
        return self._concluded(rule, found) if fits is True else fits or None

    def _concluded(self, rule: Rule, found: Found) -> tuple[Term] | Blocker | None:
        for i, condition in enumerate(rule.conditions):
            outcome = self.holds(condition, found, binds=i in binders(rule))
            if outcome is not True:
                return None if outcome is False else outcome
        group = self.theory.groups.get(rule.left.symbol, frozenset())
        # A selector may be given holes, which `_chosen` would take for its own.
        is_guarded = group and rule.left.symbol not in self.domain.waiting
        right = self._chosen(rule.right, found, group) if is_guarded else rule.right
        if isinstance(right, tuple) and not _is_structural(rule, group):
            return right[0]
        return (substitute(rule.right if isinstance(right, tuple) else right, found),)

    def _chosen(self, term: Term, found: Found, group: frozenset[Symbol]) -> Term | tuple[Blocker]:
        """A right side with the branches that guard recursive calls, or what blocks a guard."""
        if isinstance(term, Var) or group.isdisjoint(symbols(term)):
            return term
        f, waiting = term.symbol, self.domain.waiting.get(term.symbol, frozenset())
        if any(not group.isdisjoint(symbols(term.args[i])) for i in waiting):
            holes = {i: Var(f"\0{i}", term.args[i].sort) for i in waiting}
            args = (
                holes.get(i) or self.normal(substitute(t, found)) for i, t in enumerate(term.args)
            )
            call = App(f, tuple(args))
            if (choice := self._unfolded(call)) is None:
                return (self.blockers.get(call, call),)
            branches = [term.args[i] for i, hole in holes.items() if hole == choice]
            if branches:
                return self._chosen(branches[0], found, group)
            return choice if choice.closed else term
        below = [self._chosen(arg, found, group) for arg in term.args]
        blocked = (part for part in below if isinstance(part, tuple))
        return next(blocked, None) or App(f, tuple(t for t in below if not isinstance(t, tuple)))

    def holds(self, condition: Condition, found: Found, *, binds: bool) -> bool | Blocker:
        """Whether a condition of a rule does. A pattern adds to `found`."""
        left = self.normal(substitute(condition.left, found))
        if binds:
            return self.matched([(condition.right, left)], found)
        right = self.normal(substitute(condition.right, found))
        known = self.are_equal(left, right)
        return Condition(left, right) if known is None else known == condition.positive

    def matched(self, pairs: Iterable[tuple[Term, Term]], found: Found) -> bool | Blocker:
        """Whether patterns match the values of terms, with the values in `found`."""
        outcome: bool | Blocker = True
        for pattern, term in pairs:
            if (own := self._matched(pattern, term, found)) is False:
                return False
            outcome = own if outcome is True else outcome
        return outcome

    def _matched(self, pattern: Term, term: Term, found: Found) -> bool | Blocker:
        if isinstance(pattern, Var) or pattern.symbol.role is Role.LITERAL:
            wanted = found.setdefault(pattern, term) if isinstance(pattern, Var) else pattern
            known = self.are_equal(term, wanted)
            return Condition(term, wanted) if known is None else known
        if pattern.symbol.has_laws or pattern.symbol.role in (Role.PARAMETER, Role.PRIMITIVE):
            return term
        if pattern.symbol not in self.domain.values:
            return False
        if isinstance(term, Var) or not self.is_data(term):
            is_constant = not pattern.args and self.is_data(pattern)
            return False if is_constant and self.are_equal(term, pattern) is False else term
        is_same = term.symbol is pattern.symbol
        return is_same and self.matched(self.paired(pattern, term), found)

    def _by_lemma(self, term: App) -> Term | None:
        for lemma in self.theory.rewrites.get(term.symbol, ()):
            assert isinstance(lemma.left, App)
            for way in Search().redexes(lemma.left, term):
                for found in self.meeting(lemma.conditions, way.found):
                    result = _around(term.symbol, way, substitute(lemma.right, found))
                    if not _is_permuting(lemma) or _is_lighter(result, term):
                        self.used[lemma] = None
                        return result
        return None

    def meeting(self, conditions: Sequence[Condition], found: Found) -> Iterator[Found]:
        """The ways to meet conditions. A variable with no value takes one from those assumed."""
        if not conditions:
            yield found
            return
        first, *rest = conditions
        if not found.keys() >= set(variables(first.left, first.right)):
            for known in (c for c in self.conditions if c.positive == first.positive):
                more = match(first.left, known.left, found)
                if more is not None and (more := match(first.right, known.right, more)) is not None:
                    yield from self.meeting(rest, more)
        elif self._conditions_open < _DEEPEST_CONDITION:
            self._conditions_open += 1
            outcome = self.holds(first, found, binds=False)
            self._conditions_open -= 1
            yield from self.meeting(rest, found) if outcome is True else ()


def _around(f: Symbol, way: PartMatch, part: Term) -> Term:
    return App(f, (*way.before, part, *way.after)) if way.before or way.after else part


@functools.lru_cache(maxsize=4096)
def _is_structural(rule: Rule, group: frozenset[Symbol]) -> bool:
    """Whether each recursive call is one of the function itself, on a part of an argument."""

    def is_smaller(call: App) -> bool:
        pairs = zip(rule.left.args, call.args, strict=False)
        return call.symbol is rule.left.symbol and any(a != b and b in nodes(a) for a, b in pairs)

    return all(is_smaller(n) for n in nodes(rule.right) if isinstance(n, App) and n.symbol in group)


@functools.lru_cache(maxsize=4096)
def _is_permuting(lemma: Axiom) -> bool:
    return match(lemma.left, lemma.right) is not None and match(lemma.right, lemma.left) is not None


def _is_lighter(term: Term, other: Term) -> bool:
    """By size, and then argument by argument. Under it, a sum of terms has one order."""
    while isinstance(term, App) and isinstance(other, App) and term.symbol is other.symbol:
        pairs = [(a, b) for a, b in zip(term.args, other.args, strict=False) if a != b]
        if size(term) != size(other) or not pairs:
            break
        term, other = pairs[0]
    return (size(term), _in_order(term)) < (size(other), _in_order(other))


_in_order = functools.cmp_to_key(compare)

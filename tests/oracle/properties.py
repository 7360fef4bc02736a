"""The properties, each as a question about one term: is it a counterexample?

Every answer is True, False, or None for doubt.
"""

import functools

from tests.oracle.rewriter import Rewriter, is_open, reachable
from tests.oracle.terms import IF, TUPLE, heads, is_literal, overlaps, repeats, subterms


def either(*answers):
    return True if True in answers else None if None in answers else False


def both(*answers):
    return False if False in answers else None if None in answers else True


def irregular(rules):
    """A left side or an overlap that keeps the rules from being regular, if there is one."""
    lefts = [rule.left for rule in rules]
    repeating = [left for left in lefts if repeats(left)]
    return next(iter(repeating or overlaps(rules, rivals=True)), None)


def _some(reducts, answers):
    """Whether some reduct is so, given the answers for those that were reached."""
    return either(*answers, False if reducts.complete else None)


def _none(reducts, answers):
    return {True: False, False: True, None: None}[_some(reducts, answers)]


def _diverges(reducts):
    if len(reducts.normal) > 1:
        return True
    if not reducts.complete or reducts.hangs:
        return None
    if not reducts.loops:
        return False
    return not set.intersection(*(reachable(reducts.graph, t) | {t} for t in reducts.graph))


class World:
    """A flat module with an actual for each formal in `tables`. Other formals are constructors."""

    def __init__(self, flat, tables):
        self.flat, self.tables = flat, tables
        self.rewriter = Rewriter(flat.names, flat.rules, tables)
        self.laws = self.rewriter.laws
        self.added = {d.name for d in flat.names.values() if d.origin == flat.name and not d.formal}
        new = {name for name in self.added if flat.names[name].constructor}
        laws = [r for r in flat.rules if flat.names[r.left[0]].formal]  # Every actual obeys them.
        old = [r for r in flat.rules if r.tag[0] != flat.name or heads(r.left) & new or r in laws]
        self.base = Rewriter(flat.names, old, tables)
        self.old_rules = old
        self.abstract = {d.name.lower() for d in flat.sorts() if d.formal}
        self.partial = {d.name for d in flat.names.values() if d.partial}
        self.representation = flat.representation()
        self.reached = {}  # For some normal forms that hold a representation, a closed term.
        self.shaped, self.view = functools.cache(self._shaped), functools.cache(self._view)

    def _is_given(self, head):
        return is_literal(head) or head == TUPLE or str(head)[:-1] in self.abstract

    def is_closed(self, term):
        for head, *arguments in subterms(term):
            if not (self._is_given(head) or self.flat.shows(head)):
                return None if is_open(term) else False
            if self.rewriter.builtin.get(head) == ("quotient",):
                divisor = arguments[1][0]
                if divisor == 0 and isinstance(arguments[0][0], int):
                    return False
                if divisor == 0 or not isinstance(divisor, int):
                    return None
            if head == "ord" and self.rewriter.is_normal((head, *arguments)):
                return False if is_literal(arguments[0][0]) else None
            if head == "ord" and not is_literal(arguments[0][0]):
                return None
        return True

    def source(self, term):
        """A term that reduces to this one, and is closed if the values in it were reached."""
        if not self.reached:
            return term
        return self.reached.get(term) or (term[0], *map(self.source, term[1:]))

    def reach(self, term):
        """The normal form, in a list, if it holds a representation and a closed term gives it."""
        if not (self.representation and self.is_closed(source := self.source(term))):
            return []
        value = self.rewriter.normal_form(term)
        if not (value and heads(value) & self.representation):
            return []
        self.reached.setdefault(value, source)
        return [value]

    def _is_reached(self, term):
        return not heads(self.source(term)) & self.representation

    def _is_total(self, term):
        return not {h[1] if isinstance(h, tuple) else h for h in heads(term)} & self.partial

    def _is_visible(self, term):
        names = {h[1] if isinstance(h, tuple) else h for h in heads(term)}
        branches = (self.flat.names.get(t[2][0]) for t in subterms(term) if t[0] == IF)
        names |= {d.result for d in branches if d}  # The `if` of a hidden sort is hidden.
        return not names & self.flat.hidden - self.representation

    def _shaped(self, term):
        """Whether the term, if irreducible, is a normal form of the base."""
        head, below = term[0], both(*map(self.shaped, term[1:]))
        if self._is_given(head) or below is False:
            return below
        if not (self.flat.shows(head) or head in self.representation):
            return False
        d = self.flat.names[head]
        if d.constructor or d.formal:
            return below
        if d.builtin and all(is_literal(argument[0]) for argument in term[1:]):
            return False
        owners = [part for part in self.flat.parts if head in part.names]
        return both(below, either(*(self._has(part, term, top=True) for part in owners)))

    def _has(self, part, term, top=False):
        """Whether an import has every constructor in the term.

        It is left in doubt where the import hides one, or lacks a function that is stuck inside.
        """
        here = True
        d = self.flat.names.get(term[0])
        if d and not (part.shows(d.name) or d.name in self.representation & part.names.keys()):
            if not top and isinstance(d.result, str) and d.result not in part.names:
                return True  # The sort is an actual.
            here = False if d.constructor and d.name not in part.names else None
        return both(here, *(self._has(part, argument) for argument in term[1:]))

    def is_value(self, term):
        return both(self.shaped(term), self.rewriter.is_normal(term), self._is_reached(term))

    def is_built(self, term):
        """Whether it holds no stuck call."""
        return all(self._is_given(h) or self.flat.names[h].constructor for h in heads(term))

    def _is_old(self, term):
        """Whether it is a normal form of the imports. With a new constructor that is doubtful."""
        if self.shaped(term) is False:
            return False
        imported = None if heads(term) & self.added else True
        return both(self.shaped(term), self.base.is_normal(term), imported)

    def _view(self, number, head):
        """The base, less what siblings add to a function for which this import has a default."""
        ours = set(self.flat.parts[number].rules)
        rules = [r for r in self.old_rules if r.left[0] != head or r in ours]
        if rules == self.old_rules or not any(r.default and r.left[0] == head for r in ours):
            return self.base
        return Rewriter(self.flat.names, rules, self.tables)

    def _old_results(self, term):
        """What the imports make of an old term or a call on old terms, and how sure that is."""
        arguments = self.laws.arguments(term)
        if (old := self._is_old(term)) is not False:
            yield term, old
        elif self.flat.shows(term[0]) and (old := both(*map(self._is_old, arguments))) is not False:
            for number, part in enumerate(self.flat.parts):
                if (
                    term[0] in part.names
                    and (known := self._has(part, term, top=True)) is not False
                ):
                    result = self.view(number, term[0]).normal_form(term)
                    yield result, both(old, known, result and self._is_old(result))

    def _changes(self, term, reducts):
        """Whether the module leads from such a term to another normal form of the base."""
        return either(
            *(
                both(sure, _some(reducts, [self._is_old(t) for t in reducts.graph if t != result]))
                for result, sure in self._old_results(term)
                if sure is not False
            )
        )

    def faults(self, term, limit, witness=False):
        """The answer for each property. A witness may show more than a proof is held to."""
        term = self.laws.standard(term)
        reducts = self.rewriter.explore(term, limit)
        endless = True if reducts.loops else False if reducts.complete else None
        diverges, closed = _diverges(reducts), self.is_closed(term)
        values = [self.shaped(t) for t in reducts.normal]
        total, results = (
            self._is_total(self.source(term)),
            list(filter(self._is_total, reducts.normal)),
        )
        stuck = both(closed, total, _none(reducts, map(self.shaped, results)))
        weak = both(closed, total, _none(reducts, map(self._is_visible, results)))
        # What a reduct of a closed term can do, that term can do.
        reached = self.is_closed(self.source(term))
        runs_on, ground = both(reached, total, endless), both(reached, diverges)
        strong = either(weak, runs_on)
        call = term[0] in self.flat.names and both(*map(self.is_value, self.laws.arguments(term)))
        two = values.count(True) > 1 or _some(
            reducts, [None] * (sum(v is not False for v in values) > 1)
        )
        if witness:
            two = both(two, None if is_open(term) else self._is_reached(term))
        elif not reached:
            two = both(
                two, term[0] in self.flat.hidden - self.representation, call, endless is False
            )
        merged = self._is_reached(term) and self._changes(term, reducts)
        if witness and closed:
            # An old term may be written as a closed term that gives it, as a representation must.
            parts = list(map(self.base.normal_form, self.laws.arguments(term)))
            for meant in (
                self.base.normal_form(term),
                all(parts) and self.laws.build(term[0], parts),
            ):
                merged = either(
                    merged,
                    self._changes(meant, self.rewriter.explore(meant, limit)) if meant else None,
                )
        extension = either(stuck, two, merged)
        if witness:
            answers = [both(self.shaped(t), self._is_total(t)) for t in reducts.normal]
            outside = _some(reducts, [None if v is None else not v for v in answers])
            extension = either(extension, ground, both(closed, total, outside))
        return {
            "terminating": endless,
            "confluent": diverges,
            "weakly-normalising": weak,
            "strongly-normalising": strong,
            "ground-confluent": ground,
            "sufficiently-complete": stuck,
            "conservative": either(two, merged),
            "normal-extension": extension,
            "strongly-normal-extension": either(extension, both(runs_on, witness or call)),
            "semicomplete": either(ground, weak),
            "complete": either(ground, strong),
        }

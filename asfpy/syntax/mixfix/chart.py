"""A chart parser for overloaded mixfix terms.

It is Earley's algorithm in left-corner style, over character positions, so that a text may be
split into tokens in several ways. A *partial* is a form read up to some part. An *operand* is a
complete form, with its term for each sort that it can have. Priorities and sorts prune both as
they are made, with one token of lookahead, which keeps chains of either associativity linear.
There is no recursion.

An operand is injected when it fills a hole. Of two terms for one span and sort, the one with fewer
injections stays. A tie carries an `Ambiguity`, which is an error only if it reaches the result.
"""

import heapq
from functools import lru_cache
from typing import NamedTuple

import attrs

from asfpy.resources.threads import collector_paused
from asfpy.syntax.mixfix.forms import ATOM, Form, Kind
from asfpy.syntax.mixfix.lexer import Edge, Lexer, Mode, skip_space
from asfpy.syntax.mixfix.numbers import folded
from asfpy.syntax.mixfix.priorities import Winner
from asfpy.syntax.mixfix.readings import Ambiguity, Reading, Readings, better, smaller
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.term import App, Term


@attrs.frozen
class Misfit:
    """An operand that has none of the sorts that its place in `form` allows."""

    form: Form
    index: int
    start: int
    expected: tuple[Sort, ...]
    found: tuple[Sort, ...]


class SignedPower(NamedTuple):
    """A built-in power whose base, up to `base_end`, is a negation without brackets."""

    term: Term
    start: int
    base_end: int
    end: int


#: A symbol that fits the arguments read so far, with their ambiguity and their injections.
#: Brackets and annotations have no symbol.
Candidate = tuple[Symbol | None, tuple[Term, ...], Ambiguity | None, int]
#: A form, the number of its parts that are read, where it starts, and its candidates.
Partial = tuple[Form, int, int, list[Candidate]]

_WHOLE_TEXT = Form(Kind.BRACKETS, ("", None, ""))


class Chart:
    """One attempt to read a text. If it has no `readings`, the rest says where it stopped."""

    def __init__(self, lexer: Lexer, text: str, mode: Mode) -> None:
        self._lexer, self._grammar, self._priorities = (
            lexer,
            lexer.grammar,
            lexer.grammar.priorities,
        )
        self._text, self._mode = text, mode
        self.position = skip_space(text, 0)
        self.readings: Readings = {}
        #: At `position`: the tokens, the operands of a wrong sort, and the unfinished forms.
        self.edges: list[Edge] = []
        self.misfits: list[Misfit] = []
        self.unfinished: list[Partial] = []
        #: The partials that want an operand from a position on.
        self.waiting: dict[int, list[Partial]] = {self.position: [(_WHOLE_TEXT, 1, 0, [])]}
        self.signed_powers: list[SignedPower] = []
        self._negations: dict[tuple[int, Term], int] = {}
        #: The tokens that an unfinished form can take after an operand from a position on.
        self._closers: dict[int, set[str | None]] = {}
        self._arriving: dict[int, list[Partial]] = {self.position: []}
        self._operands: dict[int, dict[Form, Readings]] = {}
        self._starts: list[int] = []
        self._tokens: list[str | None] = []
        self._smallest: Ambiguity | None = None
        self._work = 0
        with collector_paused():
            self._run()

    def _run(self) -> None:
        adjacent_holes = None in self._grammar.continuing or None in self._grammar.separators
        while self._arriving:
            self.position = position = min(self._arriving)
            self.edges = self._lexer.edges(self._text, position, self._mode)
            self.misfits, self.unfinished = [], []
            self._tokens = [token for token, _ in self.edges]
            if adjacent_holes and any(self._starts_term(token) for token, _ in self.edges):
                self._tokens.append(None)
            for partial in self._arriving.pop(position):
                self._advance(partial)
            while self._starts:
                start = -heapq.heappop(self._starts)
                self._use(start, self._operands.pop(start))
            if position in self.waiting:
                self._closers[position] = self._closers_of(self.waiting[position])
            for token, end in self.edges:
                self._shift(token, end)
            # A long chain with no priority has cubically many readings, and one pair will do.
            if self._smallest and self._work > 100_000 + 20 * position:
                term = self._smallest.first
                self.readings = {term.sort: (term, self._smallest, 0)}
                return

    def _closers_of(self, waiting: list[Partial]) -> set[str | None]:
        closers: set[str | None] = set()
        for form, dot, origin, _ in waiting:
            if dot + 1 < len(form.parts):
                closers.add(form.parts[dot + 1])
            else:
                closers |= self._closers[origin]
        return closers

    def _starts_term(self, token: str) -> bool:
        return token in self._grammar.starting or bool(self._lexer.atoms(token))

    def _advance(self, partial: Partial) -> None:
        """File a partial that has been read up to the current position."""
        form, dot, start, candidates = partial
        if dot == len(form.parts):
            self._complete(form, start, candidates)
        elif form.parts[dot] is None:
            self.waiting.setdefault(self.position, []).append(partial)
        else:
            self.unfinished.append(partial)

    def _shift(self, token: str, end: int) -> None:
        moved = []
        for form, dot, start, candidates in self.unfinished:
            if form.parts[dot] == token:
                moved.append((form, dot + 1, start, candidates))
        if self.position in self.waiting:
            forms = self._grammar.starting.get(token, [])
            if atoms := self._lexer.atoms(token):
                named: list[Candidate] = [(None, (t,), None, 0) for t in atoms_of(atoms, forms)]
                moved.append((ATOM, 1, self.position, named))
                forms = [form for form in forms if form.kind is not Kind.ATOM]
            for form in forms:
                moved.append((form, 1, self.position, _fresh(form)))
        if moved:
            self._arriving.setdefault(end, []).extend(moved)

    def _complete(self, form: Form, start: int, candidates: list[Candidate]) -> None:
        forms = self._operands.get(start)
        if forms is None:
            forms = self._operands[start] = {}
            heapq.heappush(self._starts, -start)  # Inner operands first: outer ones hold them.
        readings = forms.setdefault(form, {})
        for symbol, args, ambiguity, cost in candidates:
            if symbol is None:
                term = args[0]
            elif symbol.operation and form.kind is Kind.OPERATOR:
                term = folded(symbol, args) or App(symbol, args)
                if symbol.operation == "negate":
                    self._negations[start, term] = self.position
                elif symbol.operation == "power" and (end := self._negations.get((start, args[0]))):
                    self.signed_powers.append(SignedPower(term, start, end, self.position))
            else:
                term = App(symbol, args)
            self._merge(readings, start, (term, ambiguity, cost))

    def _merge(self, readings: Readings, start: int, reading: Reading) -> None:
        sort = reading[0].sort
        known = readings.setdefault(sort, reading)
        if known is not reading:
            readings[sort] = merged = better(known, reading, start, self.position)
            self._smallest = smaller(self._smallest, merged[1])

    def _united(self, start: int, operands: list[Readings]) -> Readings:
        if len(operands) == 1:
            return operands[0]
        united: Readings = {}
        for readings in operands:
            for reading in readings.values():
                self._merge(united, start, reading)
        return united

    def _use(self, start: int, operands: dict[Form, Readings]) -> None:
        """Offer the operands of one span to the forms before them and after them."""
        bars_left, bars_right = self._priorities.bars_left, self._priorities.bars_right
        waiting = self.waiting[start]
        self._work += len(waiting)
        for form, dot, origin, candidates in waiting:
            if form is _WHOLE_TEXT:
                if self.position == len(self._text):
                    self.readings = self._united(start, list(operands.values()))
            elif dot + 1 == len(form.parts):
                if self._may_end_here(form, origin):
                    fitting = [r for child, r in operands.items() if not bars_right(form, child)]
                    self._fill((form, dot, origin, candidates), start, fitting)
            elif form.parts[dot + 1] in self._tokens:
                self._fill((form, dot, origin, candidates), start, list(operands.values()))
            elif form.parts[dot + 1] is not None:
                self.unfinished.append((form, dot + 1, origin, []))  # Only for the error message.
        for token in self._tokens:
            for form in self._grammar.continuing.get(token, ()):
                for outer, dot, _, _ in waiting:
                    if dot + 1 < len(outer.parts) or not bars_right(outer, form):
                        fitting = [r for child, r in operands.items() if not bars_left(form, child)]
                        self._fill((form, 0, start, _fresh(form)), start, fitting)
                        break

    def _may_end_here(self, form: Form, origin: int) -> bool:
        """False if the next token can only be an operator that takes a part of `form`."""
        rivals: list[Form] = []
        for token in self._tokens:
            if token in self._closers[origin]:
                return True
            rivals += self._grammar.continuing.get(token, ())
        return not rivals or any(self._may_follow(form, rival) for rival in rivals)

    def _may_follow(self, form: Form, rival: Form) -> bool:
        """Whether the leading operand of `rival` can end with all of `form`."""
        winner = self._priorities.winner(form, rival)
        if winner is Winner.UNDECIDED:
            return self._grammar.may_nest(form, rival, 0)
        return winner is Winner.FIRST

    def _fill(self, partial: Partial, start: int, operands: list[Readings]) -> None:
        """Put an operand in the next hole of a partial."""
        if not operands:
            return
        form, dot, origin, candidates = partial
        readings = self._united(start, operands)
        filled: list[Candidate] = []
        expected = []
        for symbol, args, ambiguity, cost in candidates:
            sort = symbol.arguments[len(args)] if symbol else form.sort
            if sort is None:
                filled += [(None, (term,), inner, n) for term, inner, n in readings.values()]
            elif reading := self._grammar.injections.fit(readings, sort, start, self.position):
                term, inner, n = reading
                filled.append((symbol, (*args, term), smaller(ambiguity, inner), cost + n))
            else:
                expected.append(sort)
        if filled:
            self._advance((form, dot + 1, origin, filled))
        else:
            index = form.parts[:dot].count(None)
            self.misfits.append(Misfit(form, index, start, tuple(expected), tuple(readings)))


@lru_cache(maxsize=1024)
def _fresh(form: Form) -> list[Candidate]:
    return [(symbol, (), None, 0) for symbol in form.symbols] or [(None, (), None, 0)]


def atoms_of(atoms: list[Term], forms: list[Form]) -> list[Term]:
    """Of one sort, a variable comes before a constant of its name, and that before a literal."""
    if not forms and len(atoms) == 1:
        return atoms
    constants = [App(c) for form in forms if form.kind is Kind.ATOM for c in form.symbols]
    variables = [atom for atom in atoms if not atom.closed]
    shadowed = {variable.sort for variable in variables}
    named = [*(constant for constant in constants if constant.sort not in shadowed), *variables]
    taken = {term.sort for term in named}
    return [*named, *(atom for atom in atoms if atom.closed and atom.sort not in taken)]

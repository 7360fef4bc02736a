"""Reading terms. A text has exactly one reading, or it is an error."""

import itertools
from collections.abc import Collection, Iterable, Sequence

from asfpy.resources.threads import cached_property
from asfpy.syntax.mixfix.chart import Chart, SignedPower
from asfpy.syntax.mixfix.forms import parts_of
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.injections import compared_names
from asfpy.syntax.mixfix.lexer import Lexer, Mode
from asfpy.syntax.mixfix.misreading import either, explain_failure, quoted
from asfpy.syntax.mixfix.patterns import WILDCARD, as_pattern, blanks
from asfpy.syntax.mixfix.printer import Printer
from asfpy.syntax.mixfix.readings import Ambiguity, Reading, Readings, cheapest
from asfpy.syntax.mixfix.tuples import components
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.terms.derived import spread, tupling
from asfpy.terms.place import Place
from asfpy.terms.signature import Sort, Symbol, tuple_sort
from asfpy.terms.structure import symbols
from asfpy.terms.term import App, Term, Var, nodes

_LONG_TEXT = 1000


class Reader:
    def __init__(self, grammar: TermGrammar, variables: Iterable[Var] = ()) -> None:
        self.grammar = grammar
        self.variables = tuple(variables)
        self.lexer = Lexer(grammar, self.variables)
        #: What was read but can hardly be meant, each with its place, a message and a hint.
        self.doubts: list[tuple[Place, str, str]] = []
        self._powers: dict[int, SignedPower] = {}
        self._wildcards = None if WILDCARD in self.lexer.tokens else itertools.count(1)

    @cached_property
    def _pattern_lexer(self) -> Lexer:
        return Lexer(self.grammar, self.variables, self._blanks(pattern=True))

    def _blanks(self, *, pattern: bool) -> Sequence[Var]:
        return blanks(self.grammar) if pattern and self._wildcards else ()

    def _lexer(self, fragment: Fragment, *, pattern: bool) -> Lexer:
        return self._pattern_lexer if pattern and WILDCARD in fragment.text else self.lexer

    def read(self, fragment: Fragment, sort: Sort | None = None) -> Term:
        self._powers.clear()
        readings = self._readings(fragment, [sort] if sort else None)
        if sort is None:
            best = [readings[sort] for sort in cheapest(readings)]
            if len(best) > 1:
                raise self._undecided_sort(fragment, best)
            return self._term(fragment, best[0])
        if reading := self._fit(fragment, readings, sort):
            return self._term(fragment, reading)
        self._reject_ambiguity(fragment, readings)
        raise ParseError(
            f"{quoted(fragment.text)} has sort {either(readings)}, but sort {sort} is needed",
            fragment.strip().place(),
        )

    def read_pair(
        self, left: Fragment, right: Fragment, wildcards: tuple[bool, bool] = (False, False)
    ) -> tuple[Term, Term]:
        """Two terms of one sort, with the fewest injections in both together.

        `wildcards` says which of them are patterns. There each `_` is a new variable, and a number
        is a literal however it is spelt.
        """
        self._powers.clear()
        try:
            return self._read_pair(left, right, wildcards)
        except ParseError:
            lefts, rights = self._components(left), self._components(right)
            if not lefts or len(lefts) != len(rights):
                raise
        pairs = [self.read_pair(*pair, wildcards) for pair in zip(lefts, rights, strict=True)]
        symbol = tupling(tuple_sort(tuple(term.sort for term, _ in pairs)))
        return App(symbol, tuple(t for t, _ in pairs)), App(symbol, tuple(t for _, t in pairs))

    def _read_pair(
        self, left: Fragment, right: Fragment, patterns: tuple[bool, bool]
    ) -> tuple[Term, Term]:
        lefts = self._readings(left, pattern=patterns[0])
        rights = self._readings(right, lefts, pattern=patterns[1])
        if not self._has(rights, lefts):
            others = self._readings(left, rights, pattern=patterns[0])
            lefts = others if self._has(others, rights) else lefts
        pairs = {
            sort: (one, other)
            for sort in self.grammar.injections.reach(lefts)
            if (one := self._fit(left, lefts, sort)) and (other := self._fit(right, rights, sort))
        }
        if not pairs:
            self._reject_ambiguity(right, rights)
            self._reject_ambiguity(left, lefts)
            raise ParseError(
                f"{quoted(right.text)} has sort {either(rights)}, "
                f"but {quoted(left.text)} has sort {either(lefts)}",
                right.strip().place(),
                "The two sides need one sort.",
            )
        best = cheapest({s: (a[0], None, a[2] + b[2]) for s, (a, b) in pairs.items()})
        if len(best) > 1:
            raise self._undecided_sort(left, [pairs[sort][0] for sort in best])
        one, other = pairs[best[0]]
        return self._term(left, one, patterns[0]), self._term(right, other, patterns[1])

    def can_read(self, fragment: Fragment) -> bool:
        """Whether a text could be one side of a condition."""
        lexer = self._lexer(fragment, pattern=True)
        if any(Chart(lexer, fragment.text, mode).readings for mode in Mode):
            return True
        parts = self._components(fragment)
        return bool(parts) and all(map(self.can_read, parts))

    def _components(self, fragment: Fragment) -> list[Fragment]:
        return components(fragment, strings=bool(self.grammar.text_sorts))

    def _fit(self, fragment: Fragment, readings: Readings, sort: Sort) -> Reading | None:
        return self.grammar.injections.fit(readings, sort, 0, len(fragment.text))

    def _has(self, readings: Readings, wanted: Collection[Sort] | None) -> bool:
        if wanted is None or not readings.keys().isdisjoint(wanted):
            return bool(readings)
        reached = self.grammar.injections.reach(readings)
        return any(sort in wanted for sort in reached)

    def _readings(
        self, fragment: Fragment, wanted: Collection[Sort] | None = None, *, pattern: bool = False
    ) -> Readings:
        """The readings of the first mode that gives a wanted sort, or else any sort."""
        lexer = self._lexer(fragment, pattern=pattern)
        if len(fragment.text) > _LONG_TEXT:
            from asfpy.syntax.mixfix.precedence import read_by_precedence

            if (quick := read_by_precedence(lexer, fragment.text)) and self._has(quick, wanted):
                return quick
        charts = []
        for mode in Mode:
            chart = Chart(lexer, fragment.text, mode)
            self._powers.update((id(power.term), power) for power in chart.signed_powers)
            if self._has(chart.readings, wanted):
                return chart.readings
            charts.append(chart)
        for chart in charts:
            if chart.readings:
                return chart.readings
        if "<" in fragment.text and (readings := self._with_any_tuple(fragment, pattern)):
            return readings
        # Trying every split gets further by accident, which makes for a puzzling message.
        furthest = max(charts[:-1], key=lambda chart: chart.position)
        raise self._hidden_use(fragment, pattern) or explain_failure(furthest, lexer, fragment)

    def _widened(self, extra: Sequence[Symbol], fragment: Fragment, pattern: bool) -> Readings:
        grammar = TermGrammar(self.grammar.system, extra)
        lexer = Lexer(grammar, self.variables, self._blanks(pattern=pattern))
        return Chart(lexer, fragment.text, Mode.RESPELT).readings

    def _with_any_tuple(self, fragment: Fragment, pattern: bool) -> Readings:
        """`f(<a, b>)` is a term even where no declaration mentions the sort of that tuple."""
        known = self.grammar.form_of
        typed = {(f.name, f.arguments) for f in known}
        spreads = [spread(f) for f in known if f.arity > 1 and not f.mixfix and not f.uses]
        spreads = [f for f in spreads if (f.name, f.arguments) not in typed]
        tuplings = [tupling(f.arguments[0]) for f in spreads]
        return self._widened([*spreads, *tuplings], fragment, pattern)

    def _hidden_use(self, fragment: Fragment, pattern: bool) -> ParseError | None:
        """The error for a text that would be a term if hidden functions could be used."""
        system = self.grammar.system
        hidden = [s for s in system.symbols if s in system.hidden and _key(s) in fragment.text]
        hidden = [symbol for symbol in hidden if symbol not in self.grammar.form_of]
        if not hidden:
            return None
        terms = [term for term, _, _ in self._widened(hidden, fragment, pattern).values()]
        for symbol in symbols(*terms):
            if symbol in hidden:
                start = fragment.text.index(_key(symbol))
                name = symbol.declaration if symbol.is_injection else symbol.name
                return ParseError(
                    f"`{name}` of module {symbol.module} is hidden here",
                    fragment.place(start, start + len(_key(symbol))),
                    f"It is declared at {symbol.place}. To be used from outside, it must stand "
                    "under `exports`, and no import may hide it.",
                )
        return None

    def _term(self, fragment: Fragment, reading: Reading, pattern: bool = False) -> Term:
        term, ambiguity, _ = reading
        if ambiguity:
            raise self._ambiguous(fragment, ambiguity)
        for node in nodes(term) if self._powers else ():
            power = self._powers.get(id(node))
            if power and (doubt := _signed_power(fragment, power)) not in self.doubts:
                self.doubts.append(doubt)
        calls = compared_names(term) if "'" in self.grammar.text_sorts else ()
        for call, sort in itertools.islice(calls, 1):
            message = f"`{self._show(call)}` compares two names, by the built-in `{call.symbol}`"
            hint = f"It takes the fewest injections. For an operator of {sort}, write "
            hint += f"`({self._show(call.args[0])} :: {sort})`, or give that another name."
            self.doubts.append((fragment.strip().place(), message, hint))
        return as_pattern(term, self._wildcards) if pattern else term

    def _reject_ambiguity(self, fragment: Fragment, readings: Readings) -> None:
        """An ambiguity may be why a sort is missing."""
        if ambiguity := readings[cheapest(readings)[0]][1]:
            raise self._ambiguous(fragment, ambiguity)

    def _ambiguous(self, fragment: Fragment, ambiguity: Ambiguity) -> ParseError:
        readings = [self._show(term) for term in (ambiguity.first, ambiguity.second)]
        span = fragment.slice(ambiguity.start, ambiguity.end)
        advice = "Add brackets, state a sort with `::`, or declare priorities."
        return _two_readings(span, readings, advice)

    def _undecided_sort(self, fragment: Fragment, readings: list[Reading]) -> ParseError:
        shown = [self._show(term, state_sort=True) for term, _, _ in readings]
        return _two_readings(fragment.strip(), shown, "State its sort by writing one of these.")

    def _show(self, term: Term, *, state_sort: bool = False) -> str:
        printer = Printer(self.grammar.knowing(symbols(term)), self.variables)
        return printer.show(term, state_sort=state_sort, brackets=True, limit=200)


def _signed_power(fragment: Fragment, power: SignedPower) -> tuple[Place, str, str]:
    base = fragment.text[power.start : power.base_end].rstrip()
    rest = fragment.text[power.start + len(base) : power.end].rstrip()
    meaning, other = quoted(f"({base}){rest}"), quoted(f"{base[0]}({base[1:].lstrip()}{rest})")
    return (
        fragment.place(power.start, power.end),
        f"{quoted(base + rest)} is read as {meaning}",
        f"A sign binds tighter than a power. Write {other} to negate the power, or else {meaning}.",
    )


def _key(symbol: Symbol) -> str:
    return next(filter(None, parts_of(symbol)), "")


def _two_readings(span: Fragment, readings: list[str], advice: str) -> ParseError:
    hint = "\n".join(["It can be read as", *(f"  {reading}" for reading in readings), advice])
    return ParseError(f"{quoted(span.text)} is ambiguous", span.place(), hint)

"""Reading terms. A text has exactly one reading, or it is an error."""

from collections.abc import Collection, Iterable, Sequence

from asfpy.syntax.mixfix.chart import Ambiguity, Chart, Reading, Readings
from asfpy.syntax.mixfix.forms import parts_of
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.lexer import Lexer, Mode
from asfpy.syntax.mixfix.misreading import either, explain_failure, quoted
from asfpy.syntax.mixfix.precedence import read_by_precedence
from asfpy.syntax.mixfix.printer import Printer
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.syntax.sources.fragment import Fragment
from asfpy.terms.derived import spread, tupling
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import symbols
from asfpy.terms.term import Term, Var

_LONG_TEXT = 1000


class Reader:
    def __init__(self, grammar: TermGrammar, variables: Iterable[Var] = ()) -> None:
        self.grammar = grammar
        self.variables = tuple(variables)
        self.lexer = Lexer(grammar, self.variables)

    def read(self, fragment: Fragment, sort: Sort | None = None) -> Term:
        readings = self._readings(fragment, [sort] if sort else None)
        if sort and sort not in readings:
            raise ParseError(
                f"{quoted(fragment.text)} has sort {either(readings)}, but sort {sort} is needed",
                fragment.strip().place(),
            )
        if not sort and len(readings) > 1:
            raise self._undecided_sort(fragment, list(readings.values()))
        return self._term(fragment, readings[sort or next(iter(readings))])

    def read_pair(self, left: Fragment, right: Fragment) -> tuple[Term, Term]:
        """Two terms of one sort."""
        lefts = self._readings(left)
        rights = self._readings(right, lefts)
        if lefts.keys().isdisjoint(rights):
            lefts = self._readings(left, rights)
        common = [sort for sort in lefts if sort in rights]
        if not common:
            raise ParseError(
                f"{quoted(right.text)} has sort {either(rights)}, "
                f"but {quoted(left.text)} has sort {either(lefts)}",
                right.strip().place(),
                "The two sides need one sort.",
            )
        if len(common) > 1:
            raise self._undecided_sort(left, [lefts[sort] for sort in common])
        return self._term(left, lefts[common[0]]), self._term(right, rights[common[0]])

    def can_read(self, fragment: Fragment) -> bool:
        return any(Chart(self.lexer, fragment.text, mode).readings for mode in Mode)

    def _readings(self, fragment: Fragment, wanted: Collection[Sort] | None = None) -> Readings:
        """The readings of the first mode that gives a wanted sort, or else any sort."""
        quick = len(fragment.text) > _LONG_TEXT and read_by_precedence(self.lexer, fragment.text)
        if quick and any(wanted is None or sort in wanted for sort in quick):
            return quick
        charts = []
        for mode in Mode:
            chart = Chart(self.lexer, fragment.text, mode)
            if any(wanted is None or sort in wanted for sort in chart.readings):
                return chart.readings
            charts.append(chart)
        for chart in charts:
            for reading in chart.readings.values():
                self._term(fragment, reading)  # An ambiguity may be why the sort is missing.
                return chart.readings
        if "<" in fragment.text and (readings := self._with_any_tuple(fragment)):
            return readings
        # Trying every split gets further by accident, which makes for a puzzling message.
        furthest = max(charts[:-1], key=lambda chart: chart.position)
        raise self._hidden_use(fragment) or explain_failure(furthest, self.lexer, fragment)

    def _widened(self, extra: Sequence[Symbol], fragment: Fragment) -> Readings:
        lexer = Lexer(TermGrammar(self.grammar.system, extra), self.variables)
        return Chart(lexer, fragment.text, Mode.RESPELT).readings

    def _with_any_tuple(self, fragment: Fragment) -> Readings:
        """`f(<a, b>)` is a term even where no declaration mentions the sort of that tuple."""
        known = self.grammar.form_of
        typed = {(f.name, f.arguments) for f in known}
        spreads = [spread(f) for f in known if f.arity > 1 and not f.mixfix and not f.uses]
        spreads = [f for f in spreads if (f.name, f.arguments) not in typed]
        return self._widened([*spreads, *(tupling(f.arguments[0]) for f in spreads)], fragment)

    def _hidden_use(self, fragment: Fragment) -> ParseError | None:
        """The error for a text that would be a term if hidden functions could be used."""
        system = self.grammar.system
        hidden = [s for s in system.symbols if s in system.hidden and _key(s) in fragment.text]
        hidden = [symbol for symbol in hidden if symbol not in self.grammar.form_of]
        if not hidden:
            return None
        terms = [term for term, _ in self._widened(hidden, fragment).values()]
        for symbol in symbols(*terms):
            if symbol in hidden:
                start = fragment.text.index(_key(symbol))
                return ParseError(
                    f"`{symbol}` of module {symbol.module} is hidden here",
                    fragment.place(start, start + len(_key(symbol))),
                    f"It is declared at {symbol.place}. To be used from outside, it must stand "
                    "under `exports`, and no import may hide it.",
                )
        return None

    def _term(self, fragment: Fragment, reading: Reading) -> Term:
        term, ambiguity = reading
        if ambiguity:
            raise self._ambiguous(fragment, ambiguity)
        return term

    def _ambiguous(self, fragment: Fragment, ambiguity: Ambiguity) -> ParseError:
        readings = [self._show(term) for term in (ambiguity.first, ambiguity.second)]
        span = fragment.slice(ambiguity.start, ambiguity.end)
        advice = "Add brackets, state a sort with `::`, or declare priorities."
        return _two_readings(span, readings, advice)

    def _undecided_sort(self, fragment: Fragment, readings: list[Reading]) -> ParseError:
        shown = [f"{self._show(term)} :: {term.sort}" for term, _ in readings]
        return _two_readings(fragment.strip(), shown, "State its sort by writing one of these.")

    def _show(self, term: Term) -> str:
        return Printer(self.grammar).show(term, sort_known=True, brackets=True, limit=200)


def _key(symbol: Symbol) -> str:
    return next(filter(None, parts_of(symbol)), "")


def _two_readings(span: Fragment, readings: list[str], advice: str) -> ParseError:
    hint = "\n".join(["It can be read as", *(f"  {reading}" for reading in readings), advice])
    return ParseError(f"{quoted(span.text)} is ambiguous", span.place(), hint)

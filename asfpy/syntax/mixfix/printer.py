"""Printing mixfix terms so that they read back, with no more brackets than that takes.

Priorities and overloading settle most brackets and sort annotations, bottom-up. Where operators
have no priority, or share tokens, the parser itself is asked: first with none of the doubtful
brackets, then with all of them, dropping one pair at a time.
"""

from collections.abc import Sequence

from asfpy.resources.threads import cached_property
from asfpy.syntax.mixfix.abridging import abridge
from asfpy.syntax.mixfix.chart import Chart
from asfpy.syntax.mixfix.draft import Draft
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.layout import Layouts
from asfpy.syntax.mixfix.lexer import Lexer, Mode
from asfpy.syntax.mixfix.numbers import numeral
from asfpy.syntax.mixfix.patterns import WILDCARD, blanks, with_blanks
from asfpy.syntax.mixfix.readings import cheapest
from asfpy.terms.structure import variables
from asfpy.terms.term import Term, Var

# Dropping brackets pair by pair is quadratic, so at most this many characters are read for it.
_TRIMMING_BUDGET = 200_000


class Printer:
    """Prints terms whose symbols the grammar knows, to be read with `variables` in scope."""

    def __init__(self, grammar: TermGrammar, variables: Sequence[Var] = ()) -> None:
        self._grammar, self._variables = grammar, tuple(variables)
        self._layouts = Layouts(grammar)

    @cached_property
    def _lexer(self) -> Lexer:
        return Lexer(self._grammar, self._variables)

    def show(
        self,
        term: Term,
        *,
        state_sort: bool | None,
        brackets: bool = False,
        limit: int | None = None,
    ) -> str:
        """If `state_sort` is None, the sort is stated where the text alone does not decide it."""
        term = with_blanks(term)

        def show_part(part: Term) -> str:
            if part is term:
                return self._exact(term, state_sort, brackets)
            draft = Draft(self._layouts, part, (), brackets=brackets, calls=False)
            return draft.text(None, state_sort=bool(state_sort))

        if limit is None:
            return show_part(term)
        return abridge(term, limit, show_part, lambda t: numeral(self._grammar, t) is not None)

    def _exact(self, term: Term, stating: bool | None, brackets: bool) -> str:
        own = variables(term)
        names = self._variables or own
        if any(x.name == WILDCARD and x not in self._variables for x in own):
            names = (*names, *blanks(self._grammar))
        draft = Draft(self._layouts, term, names, brackets=brackets, calls=False)
        sort_known = stating is False
        undecided = any(s is not term.sort and cost <= 0 for s, cost in draft.outline.costs)
        state_sort = undecided if stating is None else stating
        text = draft.text((), state_sort=state_sort)
        if not draft.outline.doubtful:
            return text
        lexer = self._lexer if names == self._variables else Lexer(self._grammar, names)

        def reads_back(text: str) -> bool:
            readings = Chart(lexer, text, Mode.LONGEST).readings
            best = self._grammar.injections.fit(readings, term.sort, 0, 0)
            decided = sort_known or cheapest(readings) == [term.sort]
            return decided and best is not None and best[:2] == (term, None)

        if reads_back(text):
            return text
        kept = set(range(draft.doubts))
        for stated in dict.fromkeys((state_sort, not sort_known)):
            if reads_back(text := draft.text(kept, state_sort=stated)):
                for doubt in range(min(draft.doubts, _TRIMMING_BUDGET // len(text))):
                    if reads_back(shorter := draft.text(kept - {doubt}, state_sort=stated)):
                        text, kept = shorter, kept - {doubt}
                return text
        for everywhere in (False, True):
            calls = Draft(self._layouts, term, names, brackets=everywhere, calls=True)
            if reads_back(text := calls.text(None, state_sort=state_sort or everywhere)):
                return text
        # Nothing tells apart two hidden functions of one name and type.
        return draft.text(None, state_sort=state_sort)

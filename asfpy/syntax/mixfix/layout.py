"""How each application in a term is written: its tokens, spaces, brackets and sort annotations.

A layout depends only on the symbol and on the outlines of its arguments, so a huge term has few.
"""

import enum
import re
from itertools import pairwise

import attrs

from asfpy.syntax.mixfix.forms import ATOM, Form, Kind, annotation_token, call_parts
from asfpy.syntax.mixfix.grammar import TermGrammar
from asfpy.syntax.mixfix.priorities import Winner
from asfpy.terms.signature import Sort, Symbol

_NO_FORMS: frozenset[Form] = frozenset()


class Mark(enum.Enum):
    #: Around an operand that priorities do not settle. Sorts may, and then these are left out.
    OPEN = enum.auto()
    CLOSE = enum.auto()
    #: Between juxtaposed terms: a space, unless both tokens are single characters.
    GAP = enum.auto()
    #: After a word: a space, unless a bracket follows.
    AFTER_WORD = enum.auto()


#: Text, a mark, or the number of an argument.
Piece = str | Mark | int


@attrs.frozen(cache_hash=True)
class Outline:
    """What the surroundings need to know about the text of a subterm."""

    #: The sorts that the text could be read as.
    sorts: frozenset[Sort]
    form: Form = ATOM
    #: The operators that are exposed at its left edge and at its right edge.
    left: frozenset[Form] = _NO_FORMS
    right: frozenset[Form] = _NO_FORMS
    starts_with_minus: bool = False
    #: Whether only the parser can tell that the text has no other reading.
    doubtful: bool = False


@attrs.frozen(eq=False)
class Layout:
    outline: Outline
    pieces: tuple[Piece, ...]


class Layouts:
    """The layouts of one grammar, each worked out once."""

    def __init__(self, grammar: TermGrammar) -> None:
        self.grammar = grammar
        self._known: dict[tuple[Symbol, tuple[Outline, ...], bool, bool], Layout] = {}

    def of(self, symbol: Symbol, below: tuple[Outline, ...], brackets: bool, call: bool) -> Layout:
        """`brackets` asks for them around every operand, and `call` for the form `_+_(a, b)`.

        With both, each argument states its sort, which keeps even an operator `_,_` out of it.
        """
        key = (symbol, below, brackets, call)
        layout = self._known.get(key)
        if layout is None:
            layout = _lay_out(self.grammar, symbol, below, brackets=brackets, call=call)
            self._known[key] = layout
        return layout


def _lay_out(
    grammar: TermGrammar, symbol: Symbol, below: tuple[Outline, ...], *, brackets: bool, call: bool
) -> Layout:
    form = grammar.form_of[symbol]
    if call and symbol.mixfix:
        form = grammar.form(call_parts(symbol.name, symbol.arity)) or form
    annotated, sorts = _annotations(grammar.written_as[form.parts], symbol, below)
    if brackets and call:
        annotated = set(range(symbol.arity))
    doubtful = form in grammar.confusable or any(outline.doubtful for outline in below)
    edges = {0: _NO_FORMS, len(form.parts) - 1: _NO_FORMS}
    minus = (form.parts[0] or "").startswith("-")
    pieces: list[Piece] = []
    for spot, (part, space) in enumerate(zip(form.parts, _spaces(form, symbol), strict=True)):
        if part is None:
            index = form.parts[:spot].count(None)
            inner = below[index]
            need = _need(grammar, form, spot, inner, brackets=brackets)
            operand: list[Piece] = [index]
            if index in annotated:
                operand += (" ", annotation_token(symbol.arguments[index]))
                need = spot in edges or None in (form.parts[spot - 1], form.parts[spot + 1])
            if need is None:
                operand, doubtful = [Mark.OPEN, *operand, Mark.CLOSE], True
            if need:
                operand = ["(", *operand, ")"]
            elif spot in edges:
                edges[spot] = inner.right if spot else inner.left
                minus = minus or (not spot and inner.starts_with_minus)
            pieces += operand
        else:
            pieces.append(part)
        pieces += [space] if space else []
    left = edges[0] | {form} if form.left_open else _NO_FORMS
    right = edges[len(form.parts) - 1] | {form} if form.right_open else _NO_FORMS
    return Layout(Outline(sorts, form, left, right, minus, doubtful), tuple(pieces))


def _annotations(
    rivals: list[Symbol], symbol: Symbol, below: tuple[Outline, ...]
) -> tuple[set[int], frozenset[Sort]]:
    """The arguments that must state their sort, and the sorts that the whole can then have."""
    fitting = [
        rival
        for rival in rivals
        if all(sort in inner.sorts for sort, inner in zip(rival.arguments, below, strict=True))
    ]
    annotated = set()
    for index, sort in enumerate(symbol.arguments):
        if any(r.result is symbol.result and r.arguments[index] is not sort for r in fitting):
            annotated.add(index)
            fitting = [rival for rival in fitting if rival.arguments[index] is sort]
    return annotated, frozenset(rival.result for rival in (symbol, *fitting))


def _need(
    grammar: TermGrammar, form: Form, spot: int, inner: Outline, *, brackets: bool
) -> bool | None:
    """Whether an operand needs brackets, or None if that depends on sorts."""
    if not (inner.left or inner.right) or form.kind is not Kind.OPERATOR:
        return False
    table, last = grammar.priorities, len(form.parts) - 1
    before = form.parts[spot - 1] if spot else ""
    if inner.starts_with_minus and before and before.endswith("-") and not form.left_open:
        return True  # `--` would open a comment.
    if spot == 0:
        if brackets or any(table.bars_left(form, child) for child in inner.right):
            return True
        winners = [table.winner(child, form) for child in inner.right]
    elif spot == last:
        if brackets or any(table.bars_right(form, child) for child in (inner.form, *inner.left)):
            return True
        winners = [table.winner(form, child) for child in inner.left]
    else:
        # Between two tokens an operand is safe, unless it holds one of them itself.
        shared = before is None or form.parts[spot + 1] is None or inner.doubtful
        return None if shared else False
    return None if Winner.UNDECIDED in winners else False


def _spaces(form: Form, symbol: Symbol) -> list[str | Mark]:
    """What follows each part of a form."""
    parts = form.parts
    tokens = [part for part in parts if part is not None]
    wordy = form.kind is Kind.OPERATOR and any(re.match(r"[^\W\d]\w", t) for t in tokens[:1])
    wide = (form.left_open and form.right_open) or wordy
    spaces: list[str | Mark] = []
    for part, following in pairwise(parts):
        if part is None and following is None:
            spaces.append(Mark.GAP)
        elif part in (",", ";"):
            spaces.append(" ")
        elif part == "(" or following in (",", ";", ")"):
            spaces.append("")
        elif part and following:
            spaces.append(" " if f"{part} {following}" in symbol.name else "")
        elif wide:
            spaces.append(Mark.AFTER_WORD if parts == (part, None) else " ")
        else:
            spaces.append("")
    return [*spaces, ""]

"""How each application in a term is written: its tokens, spaces, brackets and sort annotations.

A layout depends only on the symbol and on the outlines of its arguments, so a huge term has few.
Where its own sort is needed, the text of each subterm has that subterm as its one best reading.
"""

import enum
import math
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
Costs = frozenset[tuple[Sort, int]]


@attrs.frozen(cache_hash=True)
class Outline:
    """What the surroundings need to know about the text of a subterm."""

    #: The sorts that the text could be read as, each with how many more injections that takes.
    costs: Costs
    form: Form = ATOM
    #: The operators that are exposed at its left edge and at its right edge.
    left: frozenset[Form] = _NO_FORMS
    right: frozenset[Form] = _NO_FORMS
    starts_with_minus: bool = False
    #: Whether only the parser can tell that the text has no other reading.
    doubtful: bool = False
    #: Whether it ends in the statement of its sort.
    stated: bool = False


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
    if symbol.is_injection:
        return _inject(grammar, symbol, below[0], always_state=brackets and call)
    form = grammar.form_of[symbol]
    if call and symbol.mixfix:
        form = grammar.form(call_parts(symbol.name, symbol.arity)) or form
    annotated, costs = _annotations(grammar, grammar.written_as[form.parts], symbol, below)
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
            if symbol.operation == "power" and not spot and inner.starts_with_minus:
                need = True  # `-x ↑ 2` would earn a warning.
            operand = (
                _stated(index, inner, symbol.arguments[index]) if index in annotated else [index]
            )
            if index in annotated or inner.stated:
                need = spot in edges or None in (form.parts[spot - 1], form.parts[spot + 1])
            if need is None:
                doubtful = True
                if _may_regroup(grammar, form, spot, inner):
                    operand = [Mark.OPEN, *operand, Mark.CLOSE]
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
    return Layout(Outline(costs, form, left, right, minus, doubtful), tuple(pieces))


def _stated(index: int, inner: Outline, sort: Sort) -> list[Piece]:
    operand: list[Piece] = ["(", index, ")"] if inner.stated else [index]
    return [*operand, " ", annotation_token(sort)]


def _inject(grammar: TermGrammar, symbol: Symbol, inner: Outline, *, always_state: bool) -> Layout:
    """An injection writes nothing, but the sort of its argument if another way in is as short."""
    (source,) = symbol.arguments
    costs = frozenset((sort, cost - 1) for sort, cost in inner.costs)
    ways = [cost for cost in grammar.injections.costs(costs, symbol.result) if cost <= 0]
    if ways == [0] and not always_state:
        return Layout(attrs.evolve(inner, costs=costs), (0,))
    outline = attrs.evolve(inner, costs=frozenset({(source, -1)}), stated=True)
    return Layout(outline, tuple(_stated(0, inner, source)))


def _annotations(
    grammar: TermGrammar, rivals: list[Symbol], symbol: Symbol, below: tuple[Outline, ...]
) -> tuple[set[int], Costs]:
    """The arguments that must state their sort, and the readings that the whole then has."""
    injections = grammar.injections

    def extra(rival: Symbol, operands: list[Costs]) -> float:
        options = map(injections.costs, operands, rival.arguments)
        return sum(min(costs, default=math.inf) for costs in options)

    def is_threat(rival: Symbol) -> bool:
        paths = injections.paths(rival.result).get(symbol.result)
        return paths is not None and extra(rival, operands) + len(paths[0]) <= 0

    operands, annotated = [inner.costs for inner in below], set()
    for index, sort in enumerate(symbol.arguments):
        stated = [*operands[:index], frozenset({(sort, 0)}), *operands[index + 1 :]]
        if any(extra(r, stated) > extra(r, operands) for r in filter(is_threat, rivals)):
            annotated.add(index)
            operands = stated
    least = {symbol.result: 0}
    for rival in rivals:
        if (cost := extra(rival, operands)) < least.get(rival.result, math.inf):
            least[rival.result] = int(cost)
    return annotated, frozenset(least.items())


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


def _may_regroup(grammar: TermGrammar, form: Form, spot: int, inner: Outline) -> bool:
    """Whether sorts and tokens let an operand without brackets be read in another way."""
    if None in grammar.continuing or None in grammar.separators:
        return True
    if spot == 0:
        return any(grammar.may_nest(form, child, -1) for child in inner.right)
    if spot == len(form.parts) - 1:
        return any(grammar.may_nest(form, child, 0) for child in inner.left)
    return form in grammar.confusable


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

"""A term laid out for printing, with its doubtful brackets still to be decided."""

import itertools
from collections.abc import Container, Iterable, Iterator, Sequence

from asfpy.resources.threads import collector_paused
from asfpy.syntax.mixfix.forms import annotation_token
from asfpy.syntax.mixfix.layout import Layout, Layouts, Mark, Outline, Piece
from asfpy.syntax.mixfix.numbers import folded, number_terms, numeral, unfolded
from asfpy.syntax.mixfix.priorities import Winner
from asfpy.syntax.mixfix.texts import spelling, text_terms
from asfpy.terms.literal import BARE_IDENTIFIER
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.term import App, Term, Var, nested, unwind

#: A node's layouts from the inside out, each with how often it repeats, and its operands.
_Plan = tuple[list[tuple[Layout, int]], Sequence[Term]]
_Item = str | Mark | Term | Iterator[str | Mark]


class Draft:
    """`calls` writes every operator by its full name, as in `_+_(a, b)`."""

    def __init__(
        self, layouts: Layouts, term: Term, variables: Sequence[Var], *, brackets: bool, calls: bool
    ) -> None:
        self._layouts, self._grammar = layouts, layouts.grammar
        self._term, self._variables = term, variables
        self._names = {variable.name for variable in variables}
        self._brackets, self._calls = brackets, calls
        self._plans: dict[int, _Plan] = {}
        self._atoms: dict[str, Layout] = {}
        with collector_paused():
            self._plan()
        self.outline = self._outline(term)
        #: The number of doubtful pairs of brackets, known once `text` has run.
        self.doubts = 0

    def _outline(self, node: Term) -> Outline:
        return self._plans[id(node)][0][-1][0].outline

    def _plan(self) -> None:
        stack: list[Term | tuple[Term, Symbol, int, Sequence[Term]]] = [self._term]
        while stack:
            node = stack.pop()
            if isinstance(node, tuple):
                self._plans[id(node[0])] = self._apply(*node)
            elif id(node) in self._plans:
                continue
            elif (name := self._name(node)) is not None:
                self._plans[id(node)] = [(self._atom(name, node), 1)], ()
            else:
                assert isinstance(node, App)
                shape = (
                    node.symbol.role is Role.LITERAL and unfolded(self._grammar, node.symbol)
                ) or node
                if len(shape.symbol.arguments) == 2 and len(shape.args) > 2:
                    form = self._grammar.form_of[shape.symbol]
                    winner = self._grammar.priorities.winner(form, form)
                    shape = nested(shape, left=winner is Winner.FIRST)
                if shape.symbol.arity == 1 and not shape.symbol.operation:
                    count, base = unwind(shape.symbol, shape)
                    stack += ((node, shape.symbol, count, (base,)), base)
                else:
                    stack += ((node, shape.symbol, 1, shape.args), *shape.args)

    def _name(self, node: Term) -> str | None:
        """The text of a node that is written as one token."""
        if isinstance(node, Var):
            return node.name
        if isinstance(node.symbol.value, str):
            return spelling(node.symbol, self._grammar.tokens, self._names)
        if node.symbol.role is Role.LITERAL:
            return None if unfolded(self._grammar, node.symbol) else node.symbol.name
        decimal = numeral(self._grammar, node)
        return decimal if decimal or node.symbol.arguments else node.symbol.name

    def _atom(self, name: str, node: Term) -> Layout:
        layout = self._atoms.get(name)
        if layout is None or (node.sort, 0) not in layout.outline.costs:
            grammar = self._grammar
            form = grammar.form((name,))
            sorts = {node.sort, *(v.sort for v in self._variables if v.name == name)}
            sorts.update(constant.result for constant in (form.symbols if form else ()))
            sorts.update(number.sort for number in number_terms(grammar, name))
            sorts.update(text.sort for text in text_terms(grammar, name))
            doubtful = form in grammar.confusable if form else name in grammar.tokens
            doubtful |= isinstance(node, Var) and grammar.may_open_text(name)
            costs = frozenset((sort, 0) for sort in sorts)
            outline = Outline(costs, starts_with_minus=name[:1] == "-", doubtful=doubtful)
            layout = self._atoms[name] = Layout(outline, (name,))
        return layout

    def _apply(self, node: Term, symbol: Symbol, count: int, operands: Sequence[Term]) -> _Plan:
        below = tuple([self._outline(operand) for operand in operands])
        if isinstance(node, App) and node.symbol.role is Role.LITERAL:
            layout = self._layouts.of(symbol, below, False, False)
            tight = tuple(piece for piece in layout.pieces if piece != " ")
            return [(Layout(layout.outline, tight), 1)], operands
        # Written as an operator, this application would be read back as a literal.
        call = self._calls or bool(symbol.operation and folded(symbol, tuple(operands)))
        runs: list[tuple[Layout, int]] = []
        while count:
            layout = self._layouts.of(symbol, below, self._brackets and call == self._calls, call)
            repeats = count if count == 1 or below == (layout.outline,) else 1
            runs.append((layout, repeats))
            below, count = (layout.outline,), count - repeats
        return runs, operands

    def _pieces(self) -> Iterator[str | Mark]:
        stack: list[_Item] = [self._term]
        while stack:
            item = stack.pop()
            if isinstance(item, (str, Mark)):
                yield item
            elif isinstance(item, (App, Var)):
                runs, operands = self._plans[id(item)]
                if len(runs) == 1 and runs[0][1] == 1:
                    pieces = runs[0][0].pieces
                    stack += [operands[p] if isinstance(p, int) else p for p in pieces[::-1]]
                else:
                    stack += (_repeat(runs, before=False), operands[0], _repeat(runs, before=True))
            else:
                yield from item

    def text(self, kept: Container[int] | None, *, state_sort: bool = False) -> str:
        """The text with the doubtful brackets of the given numbers, or with all of them."""
        text = self._join(self._decide(kept))
        if not state_sort:
            return text
        return f"{f'({text})' if self.outline.stated else text} {annotation_token(self._term.sort)}"

    def _decide(self, kept: Container[int] | None) -> Iterator[str | Mark]:
        self.doubts = 0
        opened: list[bool] = []
        for piece in self._pieces():
            if isinstance(piece, str):
                yield piece
            elif piece is Mark.OPEN:
                opened.append(kept is None or self.doubts in kept)
                self.doubts += 1
                yield from "(" * opened[-1]
            elif piece is Mark.CLOSE:
                yield from ")" * opened.pop()
            else:
                yield piece

    def _join(self, pieces: Iterable[str | Mark]) -> str:
        starts, numbers = self._grammar.token_starts, self._grammar.has_numbers
        names = {v.name[:end] for v in self._variables for end in range(2, len(v.name) + 1)}
        identifiers = "'" in self._grammar.text_sorts
        written: list[str] = []
        last, mark = " ", None
        for piece in pieces:
            if not isinstance(piece, str):
                mark = piece
                continue
            touching = last + piece[:1]
            if (
                touching in starts
                or touching in names
                or (numbers and last[:1].isdigit() and (piece[:1].isdigit() or piece[:1] in ".eE"))
                or (identifiers and last[0] == "'" and _joins_identifier(last, piece))
                or (last == "_" and piece[:1].isalnum())
                or (mark and (len(last + piece) > 2 if mark is Mark.GAP else piece != "("))
            ):
                written.append(" ")
            written.append(piece)
            last, mark = piece, None
        return "".join(written)


def _joins_identifier(last: str, piece: str) -> bool:
    return last[-1] != '"' and bool(piece[0] == '"' or BARE_IDENTIFIER.match(piece[0]))


def _repeat(runs: list[tuple[Layout, int]], *, before: bool) -> Iterator[str | Mark]:
    """What a run of one unary symbol writes before its operand, or after it."""
    for layout, count in runs[::-1] if before else runs:
        hole = layout.pieces.index(0)
        side: Sequence[Piece] = layout.pieces[:hole] if before else layout.pieces[hole + 1 :]
        text = [piece for piece in side if not isinstance(piece, int)]
        if text:
            yield from itertools.chain.from_iterable(itertools.repeat(text, count))

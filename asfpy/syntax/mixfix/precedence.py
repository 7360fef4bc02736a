"""A short cut for long terms: operator-precedence parsing, several times faster than the chart.

It serves only where it must agree with the chart: each token belongs to one form at its spot,
priorities settle every pair of operators, and sorts leave one symbol for each result. At the first
doubt or error it gives up, and the chart decides. It stores a run of one unary symbol as a chain.
"""

import itertools
import re
from collections.abc import Iterator

from asfpy.resources.threads import collector_paused
from asfpy.syntax.mixfix.chart import atoms_of
from asfpy.syntax.mixfix.forms import BRACKETS, Form, Kind
from asfpy.syntax.mixfix.injections import Injections
from asfpy.syntax.mixfix.lexer import Lexer, Mode
from asfpy.syntax.mixfix.numbers import folded, is_negative
from asfpy.syntax.mixfix.priorities import Winner
from asfpy.syntax.mixfix.readings import Readings
from asfpy.syntax.mixfix.texts import STRING
from asfpy.terms.term import App, Term, iterate

_CHUNK = re.compile(r"[^\s(),]+|[(),]")
_CHUNK_WITH_STRINGS = re.compile(rf"(?:{STRING}|[^\s(),])++|[(),]")


class _DoubtError(Exception):
    pass


def read_by_precedence(lexer: Lexer, text: str) -> Readings | None:
    if "::" in text or None in lexer.grammar.continuing:
        return None
    try:
        with collector_paused():
            return _Parser(lexer).read(list(_tokens(lexer, text)))
    except _DoubtError:
        return None


def _tokens(lexer: Lexer, text: str) -> Iterator[str]:
    chunks = _CHUNK_WITH_STRINGS if lexer.grammar.text_sorts else _CHUNK
    cutting = re.compile('.[(),]|[(),].|"' if lexer.grammar.text_sorts else ".[(),]|[(),].")
    _require(not any(cutting.search(token) and token in text for token in lexer.tokens))
    known: dict[str, list[str]] = {}
    for chunk in chunks.findall(text):
        tokens = known.get(chunk)
        if tokens is None:
            tokens, position = [], 0
            while position < len(chunk):
                edges = lexer.edges(chunk, position, Mode.LONGEST)
                if len(edges) != 1:
                    raise _DoubtError
                tokens.append(edges[0][0])
                position = edges[0][1]
            known[chunk] = tokens
        yield from tokens


class _Parser:
    def __init__(self, lexer: Lexer) -> None:
        self._lexer, self._grammar = lexer, lexer.grammar
        self._operands: list[Readings] = []
        #: The open forms, each with how often it is repeated and how many operands lie below it.
        self._open: list[tuple[Form, int, int]] = []
        self._starts: dict[str, Form | Readings] = {}

    def read(self, tokens: list[str]) -> Readings:
        tokens.append("")
        at, wants_operand = 0, True
        while token := tokens[at]:
            at += 1
            if wants_operand:
                start = self._starts.get(token) or self._start(token)
                if isinstance(start, dict):
                    self._operands.append(start)
                    wants_operand = False
                    continue
                if start.kind is Kind.CALL:
                    _require(tokens[at] == "(")
                    at += 1
                self._push(start)
            elif token == ")":
                at += self._close(tokens, at)
            else:
                self._continue(token)
                wants_operand = True
        _require(not wants_operand)
        self._reduce_before(None)
        _require(not self._open)
        return self._operands[0]

    def _start(self, token: str) -> Form | Readings:
        forms, atoms = self._grammar.starting.get(token, []), self._lexer.atoms(token)
        start: Form | Readings
        forms = [form for form in forms if form.parts[1:] != ("(", ")")]  # `a()` ends in a doubt.
        if all(form.kind is Kind.ATOM for form in forms):
            terms = atoms_of(atoms, forms)
            start = {term.sort: (term, None, 0) for term in terms}
            _require(0 < len(start) == len(terms))
        else:
            # The rival `(_,_)` needs a comma in plain brackets, at which this gives up.
            plain = [
                f for f in forms if f is BRACKETS or f.parts[1:] == (None,) or f.kind is Kind.CALL
            ]
            others = [f for f in forms if f not in plain and f.parts[:3] != ("(", None, ",")]
            _require(len(plain) == 1 and not others and not atoms)
            start = plain[0]
        self._starts[token] = start
        return start

    def _push(self, form: Form) -> None:
        depth = len(self._operands)
        last, count, below = self._open[-1] if self._open else (None, 0, 0)
        if last is form and below == depth and form.parts.count(None) == 1:
            self._open[-1] = form, count + 1, depth
        else:
            self._open.append((form, 1, depth))

    def _continue(self, token: str) -> None:
        """Take a comma or an infix operator."""
        forms = self._grammar.continuing.get(token, [])
        if token == ",":
            self._reduce_before(None)
            _require(not forms and self._open and self._open[-1][0].kind is Kind.CALL)
            return
        _require(len(forms) == 1 and token not in self._grammar.separators)
        form = forms[0]
        _require(form.parts[2:] == (None,))
        self._reduce_before(form)
        if not self._runs_on(form):
            self._open.append((form, 1, len(self._operands) - 1))

    def _runs_on(self, form: Form | None) -> bool:
        """Whether an associative operator goes on, which is applied to all its elements at once."""
        is_open = form is not None and self._open and self._open[-1][0] is form
        return bool(form and is_open and len(form.symbols) == 1 and form.symbols[0].assoc)

    def _reduce_before(self, operator: Form | None) -> None:
        while self._open and self._open[-1][0].right_open and not self._runs_on(operator):
            if operator:
                winner = self._grammar.priorities.winner(self._open[-1][0], operator)
                _require(winner is not Winner.UNDECIDED)
                if winner is Winner.SECOND:
                    return
            self._apply(*self._open.pop())

    def _close(self, tokens: list[str], at: int) -> int:
        """Take a closing bracket, and say how many of those that follow it went with it."""
        self._reduce_before(None)
        _require(self._open)
        form, count, depth = self._open.pop()
        closed = 1
        while closed < count and tokens[at + closed - 1] == ")":
            closed += 1
        if closed < count:
            self._open.append((form, count - closed, depth))
        if form is not BRACKETS:
            self._apply(form, closed, depth)
        return closed - 1

    def _apply(self, form: Form, count: int, depth: int) -> None:
        operands = self._operands[depth:]
        del self._operands[depth:]
        _require(len(operands) == form.symbols[0].arity or form.kind is Kind.OPERATOR)
        while count:
            result = _applications(self._grammar.injections, form, operands)
            count -= 1
            if count and len(result) == 1 and result.keys() == operands[0].keys():
                ((sort, (term, _, cost)),) = result.items()
                assert isinstance(term, App)
                if term.symbol.arguments == (sort,) and not term.symbol.operation:
                    result, count = {sort: (iterate(term.symbol, count, term), None, cost)}, 0
            operands = [result]
        self._operands.append(operands[0])


def _applications(injections: Injections, form: Form, operands: list[Readings]) -> Readings:
    result: Readings = {}
    for symbol in form.symbols:
        if symbol.arguments[0] not in operands[0] and not injections.targets:
            continue  # Most overloads fail here, and that is quick.
        taken: list[Term] = []
        cost = 0
        for operand, sort in zip(operands, itertools.cycle(symbol.arguments)):
            if (reading := injections.fit(operand, sort, 0, 0)) is None:
                break
            _require(reading[1] is None)
            taken.append(reading[0])
            cost += reading[2]
        else:
            args = tuple(taken)
            # The chart notes where a power has a negative base.
            _require(symbol.operation != "power" or not is_negative(args[0]))
            known = result.get(symbol.result)
            _require(known is None or known[2] != cost)
            if known is None or cost < known[2]:
                literal = symbol.operation and form.kind is Kind.OPERATOR and folded(symbol, args)
                result[symbol.result] = literal or App(symbol, args), None, cost
    _require(result)
    return result


def _require(condition: object) -> None:
    if not condition:
        raise _DoubtError

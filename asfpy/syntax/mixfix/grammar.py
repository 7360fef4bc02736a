"""The grammar of terms that a signature defines."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from asfpy.resources.threads import cached_property
from asfpy.syntax.mixfix.forms import (
    BRACKETS,
    INJECTION,
    Form,
    Kind,
    Parts,
    annotation_token,
    call_parts,
    parts_of,
)
from asfpy.syntax.mixfix.injections import Injections
from asfpy.syntax.mixfix.priorities import PriorityTable
from asfpy.terms.derived import DERIVED, conditional, spread, tuple_sorts, tupling
from asfpy.terms.signature import Literals, Role, Sort, Symbol
from asfpy.terms.system import System

_WORDS = re.compile(r"[^\W_]+(?:_[^\W_]+){1,2}")
_BLOCK = re.compile(r"(?:begin|case|do|for|if|let|loop|repeat|while)_(?:.*_)?(?:end|done)")
#: What a literal starts with.
QUOTES = {'"': Literals.STRING, "'": Literals.IDENTIFIER}


class TermGrammar:
    """The forms of the visible symbols of a system, and of `extra` ones, indexed for reading."""

    def __init__(self, system: System, extra: Sequence[Symbol] = ()) -> None:
        self.system = system
        self.sorts = [sort for sort in system.sorts if sort not in system.hidden]
        self.priorities = PriorityTable(system.priorities)
        self.form_of: dict[Symbol, Form] = {}
        self._nestings: dict[tuple[Form, Form, int], bool] = {}
        self.written_as: dict[Parts, list[Symbol]] = {}
        self._forms: dict[tuple[Parts, object], Form] = {(BRACKETS.parts, None): BRACKETS}
        declared = [symbol for symbol in (*system.visible, *extra) if symbol.role not in DERIVED]
        supplied = [] if system.prefix_notation else _supplied(declared, self.sorts)
        for symbol in dict.fromkeys((*declared, *supplied, *extra)):
            self._add(symbol)
        for sort in self.sorts:
            parts = (None, annotation_token(sort))
            self._forms[parts, None] = Form(Kind.ANNOTATION, parts, sort=sort)
        self.injections = Injections(symbol for symbol in self.form_of if symbol.is_injection)
        self._index()

    def _add(self, symbol: Symbol) -> None:
        if symbol.is_injection:
            self.form_of[symbol] = INJECTION
            return
        kind = Kind.OPERATOR if symbol.mixfix else Kind.CALL if symbol.arguments else Kind.ATOM
        self.form_of[symbol] = self._extend(kind, parts_of(symbol), symbol)
        # An operator can be called by its full name, and the outside formats write `a()`.
        if symbol.mixfix or (kind is Kind.ATOM and self.system.prefix_notation):
            call = self._extend(Kind.CALL, call_parts(symbol.name, symbol.arity), symbol)
            if _is_snake_case(symbol.name):
                self.form_of[symbol] = call

    def _extend(self, kind: Kind, parts: Parts, symbol: Symbol) -> Form:
        level = self.priorities.level_of(symbol) if kind is Kind.OPERATOR else None
        form = self._forms.get((parts, level))
        if form is None:
            form = self._forms[parts, level] = Form(kind, parts)
        form.symbols.append(symbol)
        self.written_as.setdefault(parts, []).append(symbol)
        return form

    def knowing(self, symbols: Iterable[Symbol]) -> "TermGrammar":
        """This grammar, or one of its system that also has the given symbols."""
        extra = [s for s in symbols if s not in self.form_of and s.role is not Role.LITERAL]
        return TermGrammar(self.system, extra) if extra else self

    def form(self, parts: Parts) -> Form | None:
        """The form of a constant or a call."""
        return self._forms.get((parts, None))

    def _index(self) -> None:
        #: The forms that start with a token, and those that start with an operand and that token.
        self.starting: dict[str, list[Form]] = {}
        self.continuing: dict[str | None, list[Form]] = {}
        #: What follows an argument inside a form; None if that can be another argument.
        self.separators: set[str | None] = set()
        self.tokens: set[str] = set()
        #: The tokens that a term can end with.
        self.endings = {parts[-1] for parts, _ in self._forms if parts[-1]}
        for (parts, _), form in self._forms.items():
            if parts[0] is None:
                self.continuing.setdefault(parts[1], []).append(form)
            else:
                self.starting.setdefault(parts[0], []).append(form)
            if form.kind is Kind.OPERATOR:
                self.separators.update(b for a, b in pairwise(parts[1:]) if a is None)
                self.tokens.update(filter(None, parts))
            elif parts[0]:
                self.tokens.add(parts[0])
        self.separators.update(",)")
        self.tokens.update("(,)")

    @cached_property
    def has_numbers(self) -> bool:
        return bool(self.system.numerals or self.number_sorts)

    @cached_property
    def number_sorts(self) -> list[Sort]:
        return [sort for sort in self.sorts if sort.literals and not sort.literals.is_text]

    @cached_property
    def text_sorts(self) -> dict[str, list[Sort]]:
        """The sorts of the literals that start with each quote."""
        found = {q: [s for s in self.sorts if s.literals is kind] for q, kind in QUOTES.items()}
        return {quote: sorts for quote, sorts in found.items() if sorts}

    @cached_property
    def built_in_operators(self) -> dict[tuple[str, Sort], Symbol]:
        operators = (s for s, form in self.form_of.items() if form.kind is Kind.OPERATOR)
        return {(s.operation, s.result): s for s in operators if s.operation}

    @cached_property
    def token_starts(self) -> frozenset[str]:
        """What two tokens must not spell when they are written without a space between."""
        names = {symbol.name for symbol in self.form_of if symbol.mixfix}
        tokens = (*(self.tokens - names), "--", "::")
        return frozenset(token[:end] for token in tokens for end in range(2, len(token) + 1))

    @cached_property
    def confusable(self) -> frozenset[Form]:
        """The forms with a token that, at the same spot in a term, may belong to another form."""
        if None in self.continuing or None in self.separators:
            return frozenset(self._forms.values())
        roles = {form: set(_roles(form)) for form in self._forms.values()}
        uses = Counter(role for own in roles.values() for role in own)
        shared = {role for role in uses if uses[role] > 1 or self.may_open_text(role[0])}
        return frozenset(form for form, own in roles.items() if not shared.isdisjoint(own))

    def may_open_text(self, name: str) -> bool:
        """Whether a declared name could be taken for the start of a literal."""
        return name[:1] in self.text_sorts

    def may_nest(self, inner: Form, outer: Form, side: int) -> bool:
        """Whether sorts let `inner` end the leading operand of `outer`, for `side` 0.

        For `side` -1, whether they let it start the trailing one.
        """
        known = self._nestings.get((inner, outer, side))
        if known is None:
            edge = -1 - side
            sorts = list({symbol.arguments[side] for symbol in self.written_as[outer.parts]})
            for sort in sorts:
                open_there = (s for s, form in self.form_of.items() if form.parts[edge] is None)
                sorts += {s.arguments[edge] for s in open_there if s.result is sort} - {*sorts}
            known = any(symbol.result in sorts for symbol in self.written_as[inner.parts])
            self._nestings[inner, outer, side] = known
        return known


def _is_snake_case(name: str) -> bool:
    """`is_zero` has a `_` for its argument, but nobody wants to read `is x zero`.

    Words are keywords if the last closes an earlier one, as `od`, `endif` and a block's `end` do.
    """
    if not _WORDS.fullmatch(name):
        return False
    *opening, last = name.lower().split("_")
    mirrored = last[::-1] != last and last[::-1] in opening
    return not (mirrored or last == f"end{opening[0]}" or _BLOCK.fullmatch(name.lower()))


def _roles(form: Form) -> Iterable[tuple[str, bool]]:
    """The tokens that identify a form, each with whether it follows an operand."""
    parts = form.parts if form.kind is Kind.OPERATOR else form.parts[:1]
    for before, token in pairwise(("", *parts)):
        if token is not None:
            yield token, before is None
    if form is BRACKETS:
        yield from ((",", True), (")", True))


def _supplied(declared: Sequence[Symbol], sorts: Sequence[Sort]) -> list[Symbol]:
    """The symbols that the language adds to the declared ones, where none has their type."""
    tuples = {sort.components: sort for sort in tuple_sorts(sorts)}
    found = [tupling(sort) for sort in tuples.values()]
    found += [spread(f) for f in declared if f.arguments in tuples and not f.mixfix]
    constants = {(f.name, f.result): f for f in declared if not f.arguments}
    for (name, boolean), true in constants.items():
        if name == "true" and (false := constants.get(("false", boolean))):
            found += [conditional(true, false, sort) for sort in sorts]
    taken = {(f.name, f.arguments, f.result) for f in declared} if found else set()
    return [f for f in found if (f.name, f.arguments, f.result) not in taken]

"""What the readers of ARI, TRS and REC share: from declarations and outlines to a module."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import attrs

from asfpy.flatten.module import Module
from asfpy.formats.tokens import Outline, Tokens
from asfpy.syntax.sources.diagnostics import AsfError, SpecificationError, suggestion, together
from asfpy.syntax.sources.source import Source
from asfpy.terms.place import Place
from asfpy.terms.rule import Condition, Rule
from asfpy.terms.signature import Role, Sort, Symbol
from asfpy.terms.structure import symbols, variables
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

MAX_ARITY = 10_000

#: The sort of a variable that has not yet been met as an argument.
OPEN = Sort("?")


@attrs.frozen
class Draft:
    """A rule as read. Each condition has two sides, and is positive or not."""

    left: Outline
    right: Outline
    conditions: list[tuple[Outline, Outline, bool]]
    place: Place

    @property
    def outlines(self) -> list[Outline]:
        return [self.left, self.right, *(side for c in self.conditions for side in c[:2])]


class Problem:
    """A signature and rules under construction. Names are given as numbers of `tokens`.

    `declared` holds the declared variables. With `implicit`, every other name that is not a
    function is a variable too.
    """

    def __init__(self, tokens: Tokens, *, implicit: bool = False) -> None:
        self.source: Source = tokens.source
        self.name = Path(self.source.name).stem
        self.tokens = tokens
        self.declared: Mapping[str, Var] = {}
        self.notes: list[str] = []
        self.implicit = implicit
        self.errors: list[AsfError] = []
        self._oriented = False
        self._sorts: dict[str, Sort] = {}
        self._functions: dict[str, list[Symbol]] = {}
        self._symbols: list[Symbol] = []
        self._rules: list[Rule] = []
        #: The variables whose sort comes from their place: in this rule, and in all so far.
        self._inferred: dict[str, Var] = {}
        self._used: dict[str, Var] = {}

    def spelling(self, index: int) -> str:
        text = self.tokens.texts[index]
        return text[1:-1] if text[0] == "|" else text

    def attempt(self, work: Callable[..., object], *arguments: object, **named: object) -> None:
        """Keep its error for `refuse_errors`."""
        try:
            work(*arguments, **named)
        except AsfError as error:
            from asfpy.syntax.sources.causes import MOST_ERRORS

            self.errors.append(error)
            if len(self.errors) >= MOST_ERRORS:
                self.refuse_errors()

    def refuse_errors(self, *, syntax: bool = True) -> None:
        if self.errors or (syntax and self.tokens.errors):
            from asfpy.syntax.sources.causes import by_cause

            errors = [*self.tokens.errors, *self.errors]
            raise together([errors[0], *by_cause(errors)])

    def declare_sort(self, index: int) -> None:
        name = self.spelling(index)
        self._sorts.setdefault(name, Sort(name, self.name, place=self.tokens.place(index)))

    def sort(self, index: int) -> Sort:
        name = self.spelling(index)
        if name not in self._sorts:
            hint = suggestion(name, self._sorts, "Declare it.")
            raise self._error(f"there is no sort `{name}`", index, hint)
        return self._sorts[name]

    def declare(
        self,
        index: int,
        sorts: Iterable[Sort],
        role: Role = Role.FUNCTION,
        overload: bool = False,
        theory: str = "",
    ) -> None:
        """Declare a function from all of `sorts` but the last, to the last."""
        name = self.spelling(index)
        *arguments, result = sorts
        if theory and len(arguments) != 2:
            message = f"`{name}` has the theory {theory}, so it takes 2 arguments"
            raise self._error(f"{message}, not {len(arguments)}", index)
        if theory and len({*arguments, *[result] * ("A" in theory)}) > 1:
            raise self._error(f"the sorts of `{name}` do not allow the theory {theory}", index)
        place, assoc, comm = self.tokens.place(index), "A" in theory, "C" in theory
        overloads = self._functions.setdefault(name, [])
        for other in overloads:
            if list(other.arguments) == arguments and other.result is result:
                if (other.assoc, other.comm) != (assoc, comm):
                    raise self._error(f"`{name}` has another theory at {other.place}", index)
                return
            if list(other.arguments) == arguments or not overload:
                what = "number of arguments" if other.arity != len(arguments) else "type"
                message = f"`{name}` has another {what} at {other.place}"
                raise self._error(message, index, "Give the two functions different names.")
        profile = name, tuple(arguments), result, self.name
        overloads.append(Symbol(*profile, role=role, place=place, assoc=assoc, comm=comm))
        self._symbols.append(overloads[-1])

    def declare_unsorted(self, index: int, arity: int, theory: str = "") -> None:
        if not self._sorts:
            self._sorts["Term"] = Sort("Term", self.name)
        self.declare(index, [self._sorts["Term"]] * (arity + 1), theory=theory)

    def theory(self) -> str:
        """Take the name of one."""
        name = self.tokens.next
        if not any(map(self.tokens.accept, ("A", "C", "AC"))):
            hint = "asfpy rewrites modulo associativity and commutativity, and no other equations."
            self.tokens.fail("the theory `A`, `C` or `AC`", hint)
        return name

    def term(self, outline: Outline, sort: Sort | None = None) -> Term:
        built: list[Term] = []
        heads: list[int] = []
        constants: dict[str, Term] = {}
        for index, count in outline:
            name = self.spelling(index)
            if count:
                symbol = self._function(name, index, built[-count:])
                args = tuple(map(self._fit, built[-count:], symbol.arguments, heads[-count:]))
                built[-count:], heads[-count:] = [App(symbol, args)], [index]
                continue
            if name not in constants:
                constants[name] = self._atom(name, index)
            built.append(constants[name])
            heads.append(index)
        return built[0] if sort is None else self._fit(built[0], sort, heads[0])

    def add_rule(self, draft: Draft, *, new_variables: bool) -> None:
        """`new_variables` allows a right side to hold variables that nothing binds."""
        self._inferred = {}
        left = self.term(draft.left)
        if isinstance(left, Var):
            hint = "Such a rule rewrites every term for ever. If it is a constant, declare it so."
            raise self._error(f"the left side `{left.name}` is a variable", draft.left[0][0], hint)
        bound = {x.name for x in variables(left)}
        conditions = []
        for first, second, positive in draft.conditions:
            subject = self.term(first)
            self._require_bound(first, subject, bound)
            pattern = self.term(second, subject.sort)
            if not positive:
                self._require_bound(second, pattern, bound)
            bound |= {x.name for x in variables(pattern)}
            conditions.append(Condition(subject, pattern, positive))
        right = self.term(draft.right, left.sort)
        if not new_variables:
            self._require_bound(draft.right, right, bound)
        self._used |= self._inferred
        tag = str(len(self._rules) + 1)
        self._rules.append(Rule(left, right, tuple(conditions), self.name, tag, draft.place))

    def orient_conditions(self) -> None:
        """Let `s = t` ask that `s` rewrite to `t`, and warn if evaluation may rewrite `t` too."""
        self._oriented = any(rule.conditions for rule in self._rules)
        defined = {rule.left.symbol for rule in self._rules}
        for rule in self._rules:
            if not defined.isdisjoint(symbols(*(c.right for c in rule.conditions))):
                self.notes.append(
                    f"{rule.place}: the right side of a condition holds a defined function; "
                    "in evaluation only, asfpy compares normal forms, "
                    "which may differ from oriented rewriting"
                )
                return

    def module(self, terms: Iterable[Term] = ()) -> Module:
        self.refuse_errors()
        sorts, rules = tuple(self._sorts.values()), tuple(self._rules)
        named = self._used | {name: x for name, x in self.declared.items() if x.sort is not OPEN}
        return Module(
            self.name,
            System(
                self.name,
                sorts,
                tuple(self._symbols),
                rules,
                prefix_notation=True,
                oriented=self._oriented,
            ),
            variables=tuple(x for name, x in named.items() if name not in self._functions),
            terms=tuple(terms),
            notes=tuple(self.notes),
            source=self.source,
            place=self.source.place(0),
            text=self.source.text,
        )

    def is_function(self, name: str) -> bool:
        return name in self._functions

    def _atom(self, name: str, index: int) -> Term:
        if name in self.declared or (self.implicit and name not in self._functions):
            return self._inferred.get(name) or self.declared.get(name) or Var(name, OPEN)
        return App(self._function(name, index, []))

    def _function(self, name: str, index: int, args: list[Term]) -> Symbol:
        overloads = self._functions.get(name, [])
        if len(overloads) == 1 and len(overloads[0].arguments) == len(args):
            return overloads[0]
        fitting = [symbol for symbol in overloads if symbol.arity == len(args)]
        if len(fitting) > 1:
            fitting = [s for s in fitting if s.arguments == tuple(arg.sort for arg in args)]
        if fitting:
            return fitting[0]
        if len(overloads) == 1:
            arity = overloads[0].arity
            message = f"`{name}` takes {arity} argument{'s' * (arity != 1)}, not {len(args)}"
            raise self._error(message, index, f"It is declared at {overloads[0].place}.")
        if overloads:
            hint = "\n".join(symbol.declaration for symbol in overloads)
            raise self._error(f"no declaration of `{name}` fits these arguments", index, hint)
        if name in self.declared:
            raise self._error(f"the variable `{name}` cannot take arguments", index)
        hint = suggestion(name, [*self._functions, *self.declared], "Declare it.")
        raise self._error(f"`{name}` is not declared", index, hint)

    def _fit(self, term: Term, sort: Sort, index: int) -> Term:
        if term.sort is OPEN and isinstance(term, Var):
            term = self._inferred.setdefault(term.name, Var(term.name, sort))
        if term.sort is not sort:
            message = f"`{self.spelling(index)}` has sort {term.sort}, where {sort} is needed"
            raise self._error(message, index)
        return term

    def _require_bound(self, outline: Outline, term: Term, bound: set[str]) -> None:
        for name in (x.name for x in variables(term) if x.name not in bound):
            index = next(i for i, _ in outline if self.spelling(i) == name)
            hint = "Bind it on the left side, or on the right of an earlier condition."
            raise self._error(f"the variable `{name}` has no value here", index, hint)

    def _error(self, message: str, index: int, hint: str = "") -> SpecificationError:
        return SpecificationError(message, self.tokens.place(index), hint)

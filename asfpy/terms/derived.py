"""The symbols and rules that the language supplies: tuples, tuple arguments and `if`."""

from collections.abc import Callable, Iterable, Iterator, Set
from functools import lru_cache

from asfpy.terms.literal import literal
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role, Sort, Symbol, tuple_sort
from asfpy.terms.term import App, Var

#: The supplied functions that have rules, and so are never values.
AUXILIARY = frozenset({Role.SPREAD, Role.IF})
DERIVED = AUXILIARY | {Role.TUPLE}


@lru_cache(maxsize=1024)  # The grammar of each module asks for these again.
def tupling(sort: Sort) -> Symbol:
    """The constructor of a tuple sort."""
    name = "<" + ",".join("_" * len(sort.components)) + ">"
    return Symbol(name, sort.components, sort, mixfix=True, role=Role.TUPLE)


def spread(function: Symbol) -> Symbol:
    """`function`, taking its arguments as one tuple."""
    argument = tuple_sort(function.arguments)
    return Symbol(
        function.name,
        (argument,),
        function.result,
        function.module,
        role=Role.SPREAD,
        uses=(function,),
        place=function.place,
    )


@lru_cache(maxsize=1024)
def conditional(true: Symbol, false: Symbol, sort: Sort) -> Symbol:
    """ASF's built-in `if` at one sort."""
    return Symbol("if", (true.result, sort, sort), sort, role=Role.IF, uses=(true, false))


def resupply(
    old: Symbol, sort: Callable[[Sort], Sort], symbol: Callable[[Symbol], Symbol]
) -> Symbol | None:
    """A literal or a supplied symbol over the images of its parts. None for any other symbol."""
    if old.value is not None:
        return literal(sort(old.result), old.value).symbol
    if old.role is Role.TUPLE:
        return tupling(sort(old.result))
    if old.role is Role.SPREAD:
        return spread(symbol(old.uses[0]))
    if old.role is Role.IF:
        return conditional(symbol(old.uses[0]), symbol(old.uses[1]), sort(old.result))
    return None


def tuple_sorts(sorts: Iterable[Sort]) -> Iterator[Sort]:
    """The tuple sorts among and inside the given ones, components first."""
    for sort in sorts:
        if sort.components:
            yield from tuple_sorts(sort.components)
            yield sort


def hidden_with(
    functions: Iterable[Symbol], hidden: Set[Sort | Symbol]
) -> frozenset[Sort | Symbol]:
    """`hidden`, and what the language supplies for hidden sorts alone."""
    functions = list(functions)
    shown = (f for f in functions if f.role not in DERIVED and f not in hidden)
    mentioned = [sort for f in shown for sort in (*f.arguments, f.result)]
    public = {*mentioned, *tuple_sorts(mentioned)}

    def is_private(sort: Sort) -> bool:
        return sort not in public and (sort in hidden or any(map(is_private, sort.components)))

    private = [f for f in functions if f.role in DERIVED and is_private(f.result)]
    return frozenset((*hidden, *private, *(f.result for f in private)))


def derived_rules(symbol: Symbol) -> tuple[Rule, ...]:
    if symbol.role is Role.SPREAD:
        (function,) = symbol.uses
        args = tuple(Var(f"x{i}", sort) for i, sort in enumerate(function.arguments, 1))
        left = App(symbol, (App(tupling(symbol.arguments[0]), args),))
        return (Rule(left, App(function, args), (), symbol.module, "tuple", symbol.place, True),)
    if symbol.role is Role.IF:
        branches = Var("x", symbol.result), Var("y", symbol.result)
        return tuple(
            Rule(App(symbol, (App(value), *branches)), branch, tag=f"if-{value}", derived=True)
            for value, branch in zip(symbol.uses, branches, strict=True)
        )
    return ()

"""The `priorities` and `numerals` that a module declares."""

from collections.abc import Iterator

from asfpy.flatten.declarations import SIDES
from asfpy.flatten.morphism import Grouping
from asfpy.flatten.names import all_named
from asfpy.syntax.mixfix.priorities import PriorityTable
from asfpy.syntax.modules import tree
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.signature import Symbol
from asfpy.terms.system import Associativity, Level, Numerals, Priorities, System


def declare_priorities(written: tree.ModuleTree, scope: System) -> tuple[Priorities, ...]:
    """The imported priorities, and then the module's own."""
    operators = [symbol for symbol in scope.visible if symbol.mixfix]

    def level(row: tree.PriorityLevel) -> Level:
        groups = [_operators(name, operators) for name in row.operators]
        for name, group in zip(row.operators, groups, strict=True):
            if len(names := sorted({f"`{symbol}`" for symbol in group})) > 1:
                raise SpecificationError(f"`{name.text}` can mean {' or '.join(names)}", name.place)
        return Level(tuple(symbol for group in groups for symbol in group), row.associativity)

    own = [tuple(map(level, chain)) for chain in written.priorities]
    priorities = (*scope.priorities, *_groupings(written, operators, own), *own)
    table = PriorityTable(priorities)
    for symbol in (row.operators[0] for chain in priorities[::-1] for row in chain):
        if table.is_circular(symbol):
            name = written.priorities[-1][0].operators[0] if written.priorities else written.name
            message = f"the priorities make `{symbol}` bind tighter than itself"
            raise SpecificationError(message, name.place, "Those of the imports count too.")
    return priorities


def _groupings(
    written: tree.ModuleTree, operators: list[Symbol], own: list[Priorities]
) -> Iterator[Priorities]:
    """What the attributes `left` and `right` say."""
    formals = [f for parameter in written.parameters for f in parameter.signature.functions]
    for function in (*formals, *written.exports.functions, *written.hidden.functions):
        for side in (a.name for a in function.attributes if a.name.text in SIDES):
            place, wanted = function.name.place, Associativity(side.text)
            for symbol in (
                s for s in operators if (s.place, s.name) == (place, function.name.text)
            ):
                stated = {row.associativity for c in own for row in c if symbol in row.operators}
                if stated - {wanted, Associativity.NONE}:
                    message = f"`priorities` makes `{symbol}` group to the other side"
                    raise SpecificationError(message, side.place, "Say it in one place.")
                yield (Grouping((symbol,), wanted),)


def _operators(name: tree.Name, operators: list[Symbol]) -> list[Symbol]:
    """Every operator of a name, or the one that `(_+_ : N # N -> N)` declares."""

    def plain(text: str) -> str:
        return text.replace(" ", "").replace("#", "×").replace("->", "→")

    typed = [s for s in operators if plain(f"({s.declaration})") == plain(name.text)]
    return typed or all_named(name, operators, f"unknown operator `{name.text}`")


def declare_numerals(written: tree.ModuleTree, scope: System) -> tuple[Numerals, ...]:
    """The imported numerals, and then the module's own."""
    found = list(scope.numerals)
    for names in written.numerals:
        zeros, successors = (all_named(n, scope.visible, f"unknown name `{n.text}`") for n in names)
        pairs = [
            Numerals(zero, successor)
            for zero in zeros
            for successor in successors
            if not zero.arguments
            and (*successor.arguments, successor.result) == (zero.result, zero.result)
            and not zero.result.literals
        ]
        if not pairs:
            message = "`numerals` takes a constant, and a unary function on its sort"
            raise SpecificationError(message, names[0].place, "For example: `numerals 0, S_`.")
        for pair in pairs:
            if any(old.zero.result is pair.zero.result and old != pair for old in found):
                message = f"sort {pair.zero.result} has other numerals already"
                raise SpecificationError(message, names[0].place)
            found.append(pair)
    return tuple(dict.fromkeys(found))

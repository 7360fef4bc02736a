"""Turning the declarations of a module into sorts and symbols."""

from collections.abc import Iterable, Mapping, Sequence

import attrs

from asfpy.flatten.literals import literal_actual
from asfpy.flatten.names import Declaration, all_named, is_mixfix, named
from asfpy.syntax.modules import tree
from asfpy.syntax.sources.diagnostics import SpecificationError, suggestion
from asfpy.terms.primitives import LETTERS, OPERATIONS
from asfpy.terms.signature import Literals, Role, Sort, Symbol, tuple_sort

SIDES = ("left", "right")
_LAWS = ("assoc", "comm", "unit")
#: What Maude calls some attributes.
_FOREIGN = {"ctor": "constructor", "id": "unit", "associative": "assoc", "commutative": "comm"}


class SortScope:
    """The sorts that a module can name. A later one shadows an earlier one of its name."""

    def __init__(self, sorts: Iterable[Sort], hidden: Iterable[Sort] = ()) -> None:
        self._sorts = {sort.name: sort for sort in sorts}
        self._hidden = list(hidden)

    def knows(self, written: tree.SortExpression) -> bool:
        if isinstance(written, tuple):
            return all(map(self.knows, written))
        return written.text in self._sorts or bool(named(written, self._sorts.values()))

    def resolve(self, written: tree.SortExpression) -> Sort:
        if isinstance(written, tuple):
            return tuple_sort(tuple(map(self.resolve, written)))
        if sort := self._sorts.get(written.text):
            return sort
        if found := named(written, self._sorts.values()):
            return found[0]
        if found := named(written, self._hidden):
            message = f"sort `{found[0]}` of module {found[0].module} is hidden here"
            raise SpecificationError(message, written.place, "It must stand under `exports` there.")
        advice = "Declare it under `sorts`, or import a module that exports it."
        hint = suggestion(written.text, self._sorts, advice)
        raise SpecificationError(f"unknown sort `{written.text}`", written.place, hint)


def declare_sort(
    written: tree.SortDeclaration,
    module: str,
    bindings: tuple[Declaration, ...] = (),
    *,
    formal: bool = False,
) -> Sort:
    literals = None
    for attribute in _checked(written.attributes, {} if formal else {"builtin": ""}):
        kind = _choice(attribute, [kind.value for kind in Literals])
        literals = Literals(kind)
    name = written.name
    return Sort(name.text, module, (), formal, literals, bindings, name.place)


def declare_function(
    written: tree.FunctionDeclaration,
    module: str,
    scope: SortScope,
    bindings: tuple[Declaration, ...] = (),
    *,
    formal: bool = False,
) -> Symbol:
    """A built-in comparison still needs `complete_primitive`, and a unit `complete_unit`."""
    name = written.name
    symbol = Symbol(
        name.text,
        tuple(map(scope.resolve, written.arguments)),
        scope.resolve(written.result),
        module,
        is_mixfix(name, len(written.arguments)),
        Role.PARAMETER if formal else Role.FUNCTION,
        bindings=bindings,
        origin=name.text,
        place=name.place,
    )
    if formal and symbol.is_injection:
        hint = "Give it a name. It can then be bound to an injection, as in `[f -> _]`."
        raise SpecificationError("a formal cannot be an injection", name.place, hint)
    for attribute in _checked(written.attributes, _allowed(symbol, written)):
        word = attribute.name.text
        if word in (*SIDES, "unit"):
            continue  # A side becomes a priority.
        if word == "note":
            note = " ".join(value.text.strip('"') for value in attribute.values)
            symbol = attrs.evolve(symbol, note=note)
        elif word == "partial":
            symbol = attrs.evolve(symbol, partial=True)
        elif word == "memo":
            symbol = attrs.evolve(symbol, memo=True)
        elif word == "assoc":
            symbol = attrs.evolve(symbol, assoc=True)
        elif word == "comm":
            symbol = attrs.evolve(symbol, comm=True)
        elif symbol.role is not Role.FUNCTION:
            message = "a function is a constructor or built in, not both"
            raise SpecificationError(message, attribute.name.place)
        elif word == "constructor":
            symbol = attrs.evolve(symbol, role=Role.CONSTRUCTOR)
        else:
            operation = _choice(attribute, list(OPERATIONS))
            symbol = attrs.evolve(symbol, role=Role.PRIMITIVE, operation=operation)
    return symbol


def _allowed(symbol: Symbol, written: tree.FunctionDeclaration) -> dict[str, str]:
    """Each attribute of functions, with the reason why this one cannot have it, if there is any."""
    words = [attribute.name.text for attribute in written.attributes]
    reasons = dict.fromkeys(
        ("constructor", "builtin", "partial", "memo", *SIDES, *_LAWS, "note"), ""
    )
    if symbol.arity != 2 or symbol.arguments[0] is not symbol.arguments[1]:
        reasons.update(
            dict.fromkeys(_LAWS, "Laws are for a function of two arguments of one sort.")
        )
    elif symbol.result is not symbol.arguments[0]:
        reason = "That takes a result of the sort of the arguments, as in `S # S -> S`."
        reasons.update(assoc=reason, unit=reason)
    if symbol.role is Role.PARAMETER:
        reason = "That is for the actual of a formal to say."
        reasons.update(constructor=reason, builtin=reason, partial=reason, memo=reason)
        reasons.update(dict.fromkeys(_LAWS, f"{reason} State the law under `axioms`."))
    elif symbol.is_injection:
        reason = "An injection is a constructor."
        reasons.update(builtin=reason, partial=reason, memo=reason)
    elif "builtin" in words:
        reason = "A built-in operation takes no equations."
        reasons.update(dict.fromkeys(("partial", "memo", *_LAWS), reason))
    elif "constructor" in words:
        reasons.update(partial="A constructor builds a value from any arguments.")
    if not (symbol.mixfix and symbol.arity > 1 and symbol.name[0] == symbol.name[-1] == "_"):
        reasons.update(dict.fromkeys(SIDES, "Only an infix operator groups with itself."))
    elif set(SIDES) <= set(words):
        reasons[max(SIDES, key=words.index)] = "An operator groups to one side."
    return reasons


def complete_primitive(
    symbol: Symbol, written: tree.FunctionDeclaration, scope: Iterable[Symbol]
) -> Symbol:
    """Check the type of a built-in operation, and find the truth values of a comparison."""
    if symbol.role is not Role.PRIMITIVE:
        return symbol
    operation, *truth = next(a for a in written.attributes if a.name.text == "builtin").values
    sorts = (*symbol.arguments, symbol.result)
    letters = "".join(LETTERS[sort.literals] if sort.literals else "B" for sort in sorts)
    types = OPERATIONS[symbol.operation].types.split()
    if letters not in types:
        words = {letter: kind.value for kind, letter in LETTERS.items()} | {"B": "a Boolean sort"}
        shown = (f"  {' # '.join(words[c] for c in t[:-1])} -> {words[t[-1]]}" for t in types)
        message = (
            f"the built-in `{operation.text}` does not have the type of `{symbol.declaration}`"
        )
        raise SpecificationError(message, operation.place, "\n".join(["Its types are", *shown]))
    if len(truth) not in ((0, 2) if letters[-1] == "B" else (0,)):
        message = "only a comparison takes more names: those of its two truth values"
        raise SpecificationError(message, truth[0].place)
    if letters[-1] != "B":
        return symbol
    names = truth or [tree.Name(text, operation.place) for text in ("true", "false")]
    constants = [c for c in scope if c.result is symbol.result and not c.arguments]
    uses = [
        all_named(n, constants, f"{symbol.result} has no constant `{n.text}`")[-1] for n in names
    ]
    return attrs.evolve(symbol, uses=tuple(uses))


def complete_unit(
    symbol: Symbol, written: tree.FunctionDeclaration, scope: Iterable[Symbol]
) -> Symbol:
    """Find the constant or the literal that `unit` names."""
    units = [attribute for attribute in written.attributes if attribute.name.text == "unit"]
    if not units:
        return symbol
    if len(units) > 1 or len(units[0].values) != 1:
        hint = "Write `{unit NAME}` once. A comma parts it from other attributes."
        raise SpecificationError(
            "`unit` takes the name of one constant", units[-1].name.place, hint
        )
    (name,) = units[0].values
    constants = [c for c in scope if c.result is symbol.result and not c.arguments]
    unit = None
    if not named(name, constants):
        unit = literal_actual(units[0].written, Symbol(f"unit of {symbol}", (), symbol.result))
    complaint = f"{symbol.result} has no constant `{name.text}` that can be the unit of `{symbol}`"
    unit = unit or all_named(name, constants, complaint)[-1]
    if unit.partial:
        raise SpecificationError(f"`{unit}` is partial, and a unit is a value", name.place)
    return attrs.evolve(symbol, unit=unit)


def _checked(
    attributes: Sequence[tree.Attribute], reasons: Mapping[str, str]
) -> Sequence[tree.Attribute]:
    for attribute in attributes:
        name = attribute.name
        if name.text not in reasons or reasons[name.text]:
            allowed = ", ".join(f"`{word}`" for word, reason in reasons.items() if not reason)
            hint = reasons.get(name.text) or f"It can have {allowed or 'none'}."
            if reasons.get(ours := _FOREIGN.get(name.text, "")) == "":
                unit = "".join(value.text for value in attribute.values).lstrip(":")
                hint = f"Write `{{{ours}{f' {unit}' if unit else ''}}}`. {hint}"
            elif name.text in ("idem", "idempotent"):
                hint = f"State it as an equation on elements: `x & x = x`. {hint}"
            message = f"this declaration cannot have the attribute `{name.text}`"
            raise SpecificationError(message, name.place, hint)
        if name.text not in ("builtin", "note", "unit") and attribute.values:
            hint = "Attributes need commas between them: `{assoc, comm}`."
            raise SpecificationError("expected `,` or `}`", attribute.values[0].place, hint)
    return attributes


def _choice(attribute: tree.Attribute, choices: Sequence[str]) -> str:
    value = attribute.values[0] if attribute.values else attribute.name
    if value.text not in choices:
        hint = suggestion(value.text, choices, f"The choice is {', '.join(choices)}.")
        raise SpecificationError("expected the name of something built in", value.place, hint)
    return value.text

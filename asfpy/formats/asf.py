"""Writing a flat system as one ASF module with no imports."""

import functools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs

from asfpy.flatten.merging import declared
from asfpy.flatten.morphism import Grouping
from asfpy.flatten.names import Declaration
from asfpy.formats.asf_names import ALPHABET, VariableNames, with_declarable_names
from asfpy.formats.export import refuse_new_variables
from asfpy.syntax.mixfix.notation import Notation
from asfpy.terms.axiom import Axiom
from asfpy.terms.interpretation import Argument, Formula, Meaning
from asfpy.terms.laws import without_collapsed
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import variables
from asfpy.terms.system import Associativity, Level, Parameter, System
from asfpy.terms.term import App, Var


def write_asf(system: System) -> str:
    refuse_new_variables("ASF", system)
    system = with_declarable_names(system)
    system = attrs.evolve(system, rules=without_collapsed(system.rules))
    names = VariableNames(system)
    system = names.in_rules(system)
    model = list({meaning.symbol: meaning for meaning in system.model}.values())
    weights = system.weights.meanings if system.weights else ()
    heads = {m.symbol: names.arguments(m.symbol) for m in (*model, *weights)}
    _mention_tuple_sorts(system, names)
    in_scope = list(names.renamed.values())
    system = names.in_axioms(system)
    notation = Notation(attrs.evolve(system, hidden=frozenset()), list(names.renamed.values()))
    groupings = _groupings(system)
    chains = (chain for chain in system.priorities if chain[0] not in groupings.values())
    signature = functools.partial(_signature, marked=_marked(system), groupings=groupings)
    formals = {formal for parameter in system.parameters for formal in parameter.formals}
    own = [d for d in declared(system) if d not in formals]
    body = []
    for name, parameter in _parameters(system):
        lines = [*signature(parameter.formals), *_axioms(parameter.axioms, notation)]
        body += _block(f"parameters {name}", lines, f"end {name}")
    body += [
        *_block("exports", signature([d for d in own if d not in system.hidden]), "end"),
        *signature([d for d in own if d in system.hidden]),
        *_section("priorities", filter(None, (_chain(c, system) for c in chains))),
        *(f"numerals {n.zero}, {n.successor}" for n in system.numerals),
        *_section("variables", _variables(in_scope)),
        *_section("equations", (_equation(r, notation) for r in system.rules if not r.derived)),
        *_section("model", (_meaning(m, heads[m.symbol], notation) for m in model)),
        *_section(
            f"weights from {system.weights.least if system.weights else 0}",
            (_meaning(meaning, heads[meaning.symbol], notation) for meaning in weights),
        ),
    ]
    name = ALPHABET.spell(system.name, "M")
    name = name if ALPHABET.allows(name) else name.upper()
    return "\n".join([f"module {name}", "begin", *_indented(body), f"end {name}", ""])


def _marked(system: System) -> frozenset[Symbol]:
    """In one module, every function is at home with its sort, so inference would differ.

    But a mark on a hidden function of a visible sort would make it a representation.
    """
    values = system.constructors
    plain = {f for f in values if f in system.hidden and f.result not in system.hidden}
    return values - plain | system.representation


def _groupings(system: System) -> Mapping[Symbol, Level]:
    """The attributes `left` and `right` that no renaming or priority has overruled."""
    levels = [level for chain in system.priorities for level in chain]
    found = {}
    for grouping in (level for level in levels if isinstance(level, Grouping)):
        (symbol,) = grouping.operators
        sides = {level.associativity for level in levels if symbol in level.operators}
        is_infix = symbol.mixfix and symbol.name[0] == symbol.name[-1] == "_"
        if is_infix and sides <= {grouping.associativity, Associativity.NONE}:
            found[symbol] = grouping
    return found


def _mention_tuple_sorts(system: System, names: VariableNames) -> None:
    """A tuple sort exists where it is mentioned, and the variable that did so may be unused."""
    functions = [d for d in declared(system) if isinstance(d, Symbol)]
    mentioned = {sort for f in functions for sort in (*f.arguments, f.result)}
    mentioned.update(variable.sort for variable in names.renamed)
    for sort in system.sorts:
        if sort.components and sort not in mentioned:
            names.of(Var("tuple", sort))


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _section(heading: str, lines: Iterable[str]) -> list[str]:
    body = _indented(lines)
    return [heading, *body] if body else []


def _block(heading: str, lines: list[str], closing: str) -> list[str]:
    return _section(heading, ["begin", *_indented(lines), closing])


def _parameters(system: System) -> Iterator[tuple[str, Parameter]]:
    taken = {parameter.name for parameter in system.parameters}
    used = set()
    for parameter in system.parameters:
        name = parameter.name
        while name in used or (name != parameter.name and name in taken):
            name += "'"
        used.add(name)
        yield name, parameter


def _signature(
    declarations: Sequence[Declaration],
    marked: frozenset[Symbol],
    groupings: Mapping[Symbol, Level],
) -> list[str]:
    def function(symbol: Symbol) -> str:
        more = [groupings[symbol].associativity.value] if symbol in groupings else []
        more += [f'note "{symbol.note}"'] if symbol.note else []
        return declaration(symbol, *more, constructor=symbol in marked)

    sorts = [
        f"{d} {{builtin {d.literals.value}}}" if d.literals else d.name
        for d in declarations
        if isinstance(d, Sort)
    ]
    functions = (function(d) for d in declarations if isinstance(d, Symbol))
    return [*([f"sorts {', '.join(sorts)}"] if sorts else []), *_section("functions", functions)]


def declaration(symbol: Symbol, *more: str, constructor: bool) -> str:
    """A line of a `functions` section, with the symbol's attributes and `more`."""
    attributes = ["constructor"] * constructor
    if symbol.operation:
        attributes.append(" ".join(["builtin", symbol.operation, *map(str, symbol.uses)]))
    attributes += ["assoc"] * symbol.assoc + ["comm"] * symbol.comm
    attributes += [f"unit {symbol.unit}"] if symbol.unit else []
    attributes += [*["partial"] * symbol.partial, *["memo"] * symbol.memo, *more]
    return symbol.declaration + (f" {{{', '.join(attributes)}}}" if attributes else "")


def _chain(levels: Sequence[Level], system: System) -> str:
    def name(operator: Symbol, level: Level) -> str:
        namesakes = {symbol for symbol in system.symbols if symbol.name == operator.name}
        return operator.name if namesakes <= {*level.operators} else f"({operator.declaration})"

    written = []
    for level in levels:
        operators = ", ".join(dict.fromkeys(name(s, level) for s in level.operators if s.mixfix))
        side = "" if level.associativity is Associativity.NONE else f"{level.associativity.value} "
        written += [side + operators] if operators else []
    return " > ".join(written)


def _variables(in_scope: Iterable[Var]) -> Iterator[str]:
    groups: dict[Sort, list[str]] = {}
    for variable in in_scope:
        groups.setdefault(variable.sort, []).append(variable.name)
    return (f"{', '.join(names)} : → {sort}" for sort, names in groups.items())


def _axioms(axioms: Sequence[Axiom], notation: Notation) -> list[str]:
    used = variables(*(term for axiom in axioms for term in axiom.terms))
    laws = (_equation(axiom, notation) for axiom in axioms)
    return [*_section("variables", _variables(used)), *_section("axioms", laws)]


def _equation(equation: Rule | Axiom, notation: Notation) -> str:
    tag = re.sub(r'[\s\[\]{}"]|-(?=-)', "", f"{equation.module}.{equation.tag}").lstrip(".")
    return f"[{tag}] {notation.show_rule(equation)}"


def _meaning(meaning: Meaning, args: tuple[Var, ...], notation: Notation) -> str:
    head = notation.show(App(meaning.symbol, args))
    return f"⟦{head}⟧ = {_formula(meaning.formula, args, outer=True)}"


def _formula(formula: Formula, args: tuple[Var, ...], *, outer: bool = False) -> str:
    if isinstance(formula, Argument):
        return args[formula.index].name
    if isinstance(formula, int):
        return str(formula)
    text = f"{_formula(formula.left, args)} {formula.operator} {_formula(formula.right, args)}"
    return text if outer else f"({text})"

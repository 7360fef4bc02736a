"""Modules as plain data, and their text. No name is overloaded, so a name is an identity."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tests.oracle.terms import is_injection, show, substitute, subterms, variables


class Declaration(NamedTuple):
    """A function, or a sort if it has no result. A tuple sort is a tuple of sorts' names."""

    name: str
    origin: str
    arguments: tuple = ()
    result: object = None
    constructor: bool = False  # As marked. In a flat module, also as inferred.
    builtin: tuple = ()  # The words of the attribute, such as ("less", "yes", "no").
    formal: bool = False
    bindings: tuple = ()  # What tells two instances of a parametrised module apart.
    partial: bool = False
    inferred: bool = False  # Set by flattening: a constructor that is not marked.
    assoc: bool = False
    comm: bool = False
    unit: tuple = ()  # A term.

    def laws(self):
        return ["assoc"] * self.assoc + ["comm"] * self.comm + ["unit"] * bool(self.unit)


class Equation(NamedTuple):
    left: tuple
    right: object
    conditions: tuple = ()  # Each is (left, "=" or "!=", right), with any pattern on the right.
    tag: object = None  # Set by flattening: a diamond brings one rule, and two alike stay two.
    default: bool = False

    def sides(self):
        return [side for left, _, right in self.conditions for side in (left, right)]

    def wildcards(self):
        """The variables that can be written `_`. Under an injection that would lose its sort."""
        every = variables(self.left, self.right, *self.sides())
        injected = [t[1] for t in subterms(self.left) if t[1:] and is_injection(t[0])]
        return [x for x in variables(self.left) if every.count(x) == 1 and x not in injected]


class Axiom(NamedTuple):
    sort: str  # Of all its variables, which are x, y and z.
    law: Equation


@dataclass
class Import:
    module: str
    renamed: dict = field(default_factory=dict)
    hiding: list = field(default_factory=list)
    bound: dict = field(default_factory=dict)
    parameter: str = ""
    target: str = ""


@dataclass
class Module:
    name: str
    imports: list = field(default_factory=list)
    declarations: list = field(default_factory=list)
    equations: list = field(default_factory=list)
    variables: dict = field(default_factory=dict)
    hidden: set = field(default_factory=set)
    axioms: list = field(default_factory=list)
    terse: bool = False  # It is written with wildcards and bare conditions.


def _library():
    true, false, truth, number = ("true",), ("false",), "BOOL", "INTEGER"
    booleans = [Declaration(truth, "Booleans")]
    for name, arity in ("true", 0), ("false", 0), ("not", 1), ("_∧_", 2), ("_∨_", 2):
        booleans.append(Declaration(name, "Booleans", (truth,) * arity, truth))
    laws = [Equation(("not", true), false), Equation(("not", false), true)]
    laws += [Equation(("_∧_", true, "p"), "p"), Equation(("_∧_", false, "p"), false)]
    laws += [Equation(("_∨_", true, "p"), true), Equation(("_∨_", false, "p"), "p")]
    # Only what the generator uses. A witness with another operation counts as unreadable.
    operations = {"_+_": ("add",), "_-_": ("subtract",), "_div_": ("quotient",)}
    operations |= {"_<_": ("less", "true", "false"), "_==_": ("equal", "true", "false")}
    integers = [Declaration(number, "Integers", builtin=("integer",))]
    for name, words in operations.items():
        result = truth if words[1:] else number
        integers.append(Declaration(name, "Integers", (number, number), result, builtin=words))
    strings = [Declaration("STRING", "Strings", builtin=("string",))]
    for name, arguments, result, word in (
        ("_++_", ("STRING", "STRING"), "STRING", "concatenate"),
        ("length", ("STRING",), number, "length"),
        ("ord", ("STRING",), number, "ord"),
    ):
        strings.append(Declaration(name, "Strings", arguments, result, builtin=(word,)))
    identifiers = [
        Declaration("ID", "Identifiers", builtin=("identifier",)),
        Declaration("name", "Identifiers", ("ID",), "STRING", builtin=("name",)),
        Declaration("id", "Identifiers", ("STRING",), "ID", builtin=("identifier",)),
    ]
    yield Module("Booleans", [], booleans, laws)
    yield Module("Integers", [Import("Booleans")], integers)
    yield Module("Strings", [Import("Integers")], strings)
    yield Module("Identifiers", [Import("Strings")], identifiers)


LIBRARY = {module.name: module for module in _library()}
LITERALS = {"integer": [0, 1, 2], "string": ['""', '"a"', '"ab"'], "identifier": ["'a", "'b"]}


def literals(sort):
    """A few, if the sort is built in."""
    return [(head,) for head in LITERALS[sort.builtin[0]]] if sort.builtin else []


def _sort(sort, around="{}"):
    if isinstance(sort, str):
        return sort
    return around.format(" # ".join(_sort(part, "({})") for part in sort))


def _signature(declarations):
    lines = []
    for d in sorted(declarations, key=lambda d: d.result is not None):
        line = f"sorts {d.name}"
        if d.result:
            arguments = " # ".join(_sort(sort, "({})") for sort in d.arguments)
            name = "_" if is_injection(d.name) else d.name
            line = f"functions {name} : {arguments} -> {_sort(d.result)}"
        words = [f"unit {show(d.unit)}" if law == "unit" else law for law in d.laws()]
        words += ["constructor"] * d.constructor + ["partial"] * d.partial
        line += f" {{{', '.join(words)}}}" * bool(words)
        lines.append(f"    {line}" + f" {{builtin {' '.join(d.builtin)}}}" * bool(d.builtin))
    return lines


def _import(i):
    bound, renamed = (", ".join(f"{a} -> {b}" for a, b in m.items()) for m in (i.bound, i.renamed))
    parts = [f"{i.parameter} bound by [{bound}] to {i.target}"] * bool(bound)
    parts += [f"renamed by [{renamed}]"] * bool(renamed)
    parts += [f"hiding [{', '.join(i.hiding)}]"] * bool(i.hiding)
    return i.module + f" {{{' '.join(parts)}}}" * bool(parts)


def _equations(equations, terse):
    for number, e in enumerate(equations, 1):
        when = ", ".join(
            show(a) + f" {sign} {show(b)}" * (not terse or (sign, b) != ("=", ("true",)))
            for a, sign, b in e.conditions
        )
        yield f"    [{number}] {show(e.left)} = {show(e.right)}" + (
            f" when {when}" * bool(when) + " otherwise" * e.default
        )


def _with_wildcards(e):
    return e._replace(left=substitute(e.left, dict.fromkeys(e.wildcards(), "_")))


def text(modules):
    lines = []
    for m in modules:
        lines += [f"module {m.name}", "begin"]
        if formals := [d for d in m.declarations if d.formal]:
            lines += [f"  parameters P{m.name} begin", *_signature(formals)]
            if m.axioms:
                lines += [f"    variables x, y, z : -> {m.axioms[0].sort}", "    axioms"]
                lines += _equations([axiom.law for axiom in m.axioms], m.terse)
            lines += [f"  end P{m.name}"]
        if public := [d for d in m.declarations if not d.formal and d.name not in m.hidden]:
            lines += ["  exports begin", *_signature(public), "  end"]
        lines += [f"  imports {', '.join(map(_import, m.imports))}"] * bool(m.imports)
        lines += _signature(d for d in m.declarations if d.name in m.hidden)
        lines += [f"  variables {x} : -> {_sort(sort)}" for x, sort in m.variables.items()]
        lines += ["  equations"] * bool(m.equations)
        lines += _equations(map(_with_wildcards, m.equations) if m.terse else m.equations, m.terse)
        lines += [f"end {m.name}", ""]
    return "\n".join(lines)

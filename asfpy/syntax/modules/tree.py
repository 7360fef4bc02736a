"""A module as it is written, before any name is resolved."""

from typing import NamedTuple

import attrs

from asfpy.syntax.sources.fragment import Fragment
from asfpy.syntax.sources.source import Source
from asfpy.terms.place import Place
from asfpy.terms.system import Associativity


@attrs.frozen
class Name:
    text: str
    place: Place


#: A sort's name, or the components of a tuple sort.
SortExpression = Name | tuple["SortExpression", ...]


class Attribute(NamedTuple):
    """`constructor`, `builtin add` or `note "..."`, in braces after a declaration."""

    name: Name
    values: tuple[Name, ...]
    #: The text of its last word, which may be a literal.
    written: Fragment


class SortDeclaration(NamedTuple):
    name: Name
    attributes: tuple[Attribute, ...]


class FunctionDeclaration(NamedTuple):
    name: Name
    arguments: tuple[SortExpression, ...]
    result: SortExpression
    attributes: tuple[Attribute, ...]


class VariableDeclaration(NamedTuple):
    name: Name
    sort: SortExpression


@attrs.define
class Signature:
    sorts: list[SortDeclaration] = attrs.Factory(list)
    functions: list[FunctionDeclaration] = attrs.Factory(list)


class ParameterDeclaration(NamedTuple):
    name: Name
    signature: Signature
    variables: tuple[VariableDeclaration, ...] = ()
    axioms: tuple[Fragment, ...] = ()


class Replacement(NamedTuple):
    old: Name
    new: Name
    #: The text of `new`, which may be a literal.
    written: Fragment


class Binding(NamedTuple):
    parameter: Name
    mapping: tuple[Replacement, ...]
    #: A parameter of the importer, if it has one of this name, and otherwise a module.
    target: "Import"


class Import(NamedTuple):
    name: Name
    bindings: tuple[Binding, ...] = ()
    renamings: tuple[Replacement, ...] = ()
    hidden: tuple[Name, ...] = ()

    @property
    def is_plain(self) -> bool:
        return not (self.bindings or self.renamings or self.hidden)


class PriorityLevel(NamedTuple):
    operators: tuple[Name, ...]
    associativity: Associativity


@attrs.define
class ModuleTree:
    """Sections that hold terms are kept as text, since reading them takes the signature."""

    name: Name
    source: Source
    text: str = ""
    parameters: list[ParameterDeclaration] = attrs.Factory(list)
    exports: Signature = attrs.Factory(Signature)
    hidden: Signature = attrs.Factory(Signature)
    imports: list[Import] = attrs.Factory(list)
    variables: list[VariableDeclaration] = attrs.Factory(list)
    priorities: list[tuple[PriorityLevel, ...]] = attrs.Factory(list)
    #: Pairs of a zero and a successor.
    numerals: list[tuple[Name, Name]] = attrs.Factory(list)
    equations: list[Fragment] = attrs.Factory(list)
    tests: list[Fragment] = attrs.Factory(list)
    model: list[Fragment] = attrs.Factory(list)
    measures: list[Fragment] = attrs.Factory(list)
    #: Each `weights` section, with its least weight.
    weights: list[tuple[int, Fragment]] = attrs.Factory(list)
    #: The module as it reads if quotes enclose strings, where that may be different.
    with_strings: "ModuleTree | None" = None
    #: The names that were skipped with a syntax error. See `recovery.py`.
    lost: frozenset[str] = frozenset()

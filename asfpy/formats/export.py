"""What the writers share: the names of a system, its terms as text, and the refusals."""

import re
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NoReturn

from asfpy.formats.names import Alphabet, assign
from asfpy.syntax.mixfix.prefix import prefix_chunks
from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.terms.axiom import Axiom
from asfpy.terms.rule import Condition, Rule, free_variables
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import size, variables
from asfpy.terms.system import System
from asfpy.terms.term import Term

#: No format has sharing or counted successors, so every term is written out in full.
MAX_TERM_SIZE = 10_000_000

_ONLY_MAUDE = "Of the outside formats, only Maude can."


class ExportError(AsfError):
    """The target format cannot express the system."""


class Export:
    """A system on its way to the format `target`, with `terms` to be evaluated there."""

    def __init__(
        self, system: System, target: str, alphabet: Alphabet, terms: Sequence[Term] = ()
    ) -> None:
        terms = (*(term for axiom in system.axioms for term in axiom.terms), *terms)
        self.system = system = system.covering(*terms)
        self.target = target
        self.terms = (*(term for rule in system.rules for term in rule.terms), *terms)
        self.variables = variables(*self.terms)
        written = [symbol for symbol in system.visible if symbol.role is not Role.SPREAD]
        self.names = assign(alphabet, system.sorts, written, system.symbols, self.variables)

    def refuse_all_but_plain_rules(self) -> None:
        for rule in self.system.rules:
            if rule.default:
                refuse(self.target, "a default equation (`otherwise`)", rule, _ONLY_MAUDE)
        for axiom in self.system.axioms:
            refuse(self.target, "an axiom", axiom, f"Bind its parameter. {_ONLY_MAUDE}")
        kinds = [(sort, sort.literals.is_text) for sort in self.system.sorts if sort.literals]
        if kinds:
            sort, is_text = max(kinds, key=itemgetter(1))  # Texts bring the integers along.
            what = f"the built-in {'texts' if is_text else 'numbers'} of sort {sort}"
            raise ExportError(f"{self.target} cannot express {what}", sort.place, _ONLY_MAUDE)

    def theories(self) -> dict[Symbol, str]:
        """`A`, `C` or `AC` for each operator with laws, as ARI and TRS have them."""
        operators = [f for f in self.system.symbols if f.has_laws]
        for f in (f for f in operators if f.unit):
            hint = f"As a rule, it would not let patterns match the same terms. {_ONLY_MAUDE}"
            raise ExportError(f"{self.target} cannot express the unit of `{f}`", f.place, hint)
        for rule in (rule for rule in self.system.rules if operators and rule.conditions):
            what = f"conditions together with the laws of `{operators[0]}`"
            refuse(self.target, what, rule, _ONLY_MAUDE)
        return {f: "A" * f.assoc + "C" * f.comm for f in operators}

    def text(self, term: Term, *, lisp: bool = False) -> str:
        """`f(a, b)`, or with `lisp`, `(f a b)`."""
        if size(term) > MAX_TERM_SIZE:
            raise ExportError(
                f"a term of {self.system.name} has over {MAX_TERM_SIZE:,} symbols when written out",
                hint=f"{self.target} has no short form for long numerals or repeated subterms.",
            )
        punctuation = ("({} ", " ") if lisp else ("{}(", ", ")
        return "".join(prefix_chunks(term, self.names.__getitem__, *punctuation))

    def declaration(self, symbol: Symbol) -> str:
        """`f : S T -> U`, as REC and Maude have it."""
        arguments = "".join(f"{self.names[sort]} " for sort in symbol.arguments)
        return f"{self.names[symbol]} : {arguments}-> {self.names[symbol.result]}"

    def variable_declarations(self) -> list[str]:
        """`x y : S`, as REC and Maude have it."""
        groups: dict[str, list[str]] = {}
        for x in self.variables:
            groups.setdefault(self.names[x.sort], []).append(self.names[x])
        return [f"{' '.join(names)} : {sort}" for sort, names in groups.items()]


def refuse(target: str, what: str, rule: Rule | Axiom, hint: str = "") -> NoReturn:
    raise ExportError(f"{target} cannot express {what}, as in {rule.label}", rule.place, hint)


def refuse_new_variables(target: str, system: System) -> None:
    for rule in system.rules:
        if free_variables(rule):
            refuse(target, "a new variable on the right", rule, "ARI and TRS can.")


def comment(text: str) -> str:
    """Text that can neither end a comment nor open a longer one."""
    return re.sub(r"[^A-Za-z0-9 .,'\[\]_-]", "?", text)


def conditions(rule: Rule) -> Iterator[tuple[Condition, bool]]:
    """Each condition, and whether its right side is a pattern that binds variables."""
    bound = set(variables(rule.left))
    for condition in rule.conditions:
        used = set(variables(condition.right))
        yield condition, not used <= bound
        bound |= used

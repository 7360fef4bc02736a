"""Names as declarations, bindings and renamings write them."""

import re
from collections.abc import Iterable
from typing import TypeVar

from asfpy.syntax.modules.grammar import KEYWORDS
from asfpy.syntax.modules.tree import Name
from asfpy.syntax.sources.diagnostics import SpecificationError, suggestion
from asfpy.syntax.sources.spelling import meant
from asfpy.terms.signature import Sort, Symbol

Declaration = Sort | Symbol

D = TypeVar("D", bound=Declaration)


def bare(declaration: Declaration) -> str:
    """`I` for the operator `I_`, and `+` for `_+_`."""
    mixfix = isinstance(declaration, Symbol) and declaration.mixfix
    return declaration.name.strip("_") if mixfix else declaration.name


def named(name: Name, declarations: Iterable[D]) -> list[D]:
    """The declarations of a name. If there are none, the operators that have it as `bare` name."""
    candidates = list(declarations)
    for key in (str, bare):
        found = meant(name.text, map(key, candidates))
        if len(found) > 1:
            options = " or ".join(f"`{option}`" for option in found)
            raise SpecificationError(f"`{name.text}` can mean {options}", name.place)
        if found:
            return [candidate for candidate in candidates if key(candidate) == found[0]]
    return []


def all_named(name: Name, declarations: Iterable[D], complaint: str) -> list[D]:
    """Like `named`, but a name that matches nothing is an error."""
    candidates = list(declarations)
    if found := named(name, candidates):
        return found
    known = list(dict.fromkeys(candidate.name for candidate in candidates))
    choice = ", ".join(f"`{text}`" for text in known[:12]) + (", ..." if known[12:] else ".")
    hint = suggestion(name.text, known, f"The choice is {choice}" if known else "")
    raise SpecificationError(complaint, name.place, hint)


def is_mixfix(name: Name, arity: int) -> bool:
    """Whether a function's name has a `_` for each argument. An impossible name is an error."""
    text, holes = name.text, name.text.count("_")
    mixfix = 0 < holes == arity
    complaint = hint = ""
    if text == "_" and not mixfix:
        complaint = "`_` is an injection, and takes one argument"
        hint = "Any other function needs a token of its own, or two arguments as in `__`."
    elif not mixfix and "_" in (text[0], text[-1]):
        complaint = f"`{text}` has {holes} `_` for {arity} argument{'s' * (arity != 1)}"
        hint = "Write one `_` for each argument, or none."
    elif not mixfix and re.search(r"[ ,]", text):
        complaint = f"the name `{text}` holds a {'space' if ' ' in text else 'comma'}"
        hint = suggestion(text.split()[0], KEYWORDS, "Put a comma between two names.")
    elif text in ("=", "when", "(", ")") or text.count("(") != text.count(")"):
        complaint = f"`{text}` cannot be a name, since equations need it"
    if complaint:
        raise SpecificationError(complaint, name.place, hint)
    return mixfix


def describe(declaration: Declaration) -> str:
    if isinstance(declaration, Sort):
        return f"sort `{declaration}`"
    return f"`{declaration.declaration}`"

"""What an operator with laws asks of the equations around it."""

from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.laws import collapses
from asfpy.terms.place import Place
from asfpy.terms.signature import Role
from asfpy.terms.substitution import substitute
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, Var

_BUILT_IN = (Role.LITERAL, Role.PRIMITIVE)


def reject_collapse(left: Term, what: str, place: Place | None) -> None:
    """A left side must have a root that can take equations, whichever units vanish in it."""
    if isinstance(left, Var) or left.symbol.role is Role.LITERAL:
        hint = "An operator's unit has vanished from it, so the equation is not needed."
        raise SpecificationError(f"{what} is just `{left!r}`", place, hint)
    f = left.symbol
    for way in collapses(left):
        rest = substitute(left, way)
        if isinstance(rest, App) and not (rest.symbol is f.unit or rest.symbol.role in _BUILT_IN):
            reject_collapse(rest, what, place)
            continue
        names = " and ".join(f"`{x.name}`" for x in way)
        message = f"{what} collapses to `{rest!r}` if {names} {'are' if len(way) > 1 else 'is'} "
        hint = (
            f"Match single elements: use a variable of the element sort, or a constructor.\n"
            f"Or take `unit {f.unit}` off `{f}`, and state that as an equation."
        )
        raise SpecificationError(f"{message}the unit of `{f}`", place, hint)


def reject_rewritten_units(system: System, place: Place) -> None:
    """Every term of the sort holds the unit, so a rule for it would apply for ever."""
    for f in (f for f in system.symbols if f.unit):
        for rule in (rule for rule in system.rules if rule.left.symbol is f.unit):
            message = f"{rule.label} rewrites `{f.unit}`, which is the unit of `{f}`"
            hint = "A unit is a value. Name the constant that it stands for instead."
            raise SpecificationError(
                message, rule.place if rule.module == system.name else place, hint
            )

"""Why a module's `weights` section is wrong."""

import itertools

from asfpy.kernel.certificates import InvalidCertificate
from asfpy.kernel.polynomial import NotPolynomial, Polynomial
from asfpy.kernel.termination.weights import BadMeaning, NotLighter, Scales, validate_weights
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.sources.diagnostics import SpecificationError
from asfpy.terms.literal import digits
from asfpy.terms.structure import symbols, variables
from asfpy.terms.system import System

_TRIED = (0, 1, 2, 5, 20)
_MOST_TRIES = 700


def weights_error(system: System) -> SpecificationError | None:
    if system.weights is None:
        return None
    try:
        validate_weights(system.weights, system.rules, system.operators)
    except BadMeaning as error:
        places = {meaning.symbol: meaning.place for meaning in system.weights.meanings}
        return SpecificationError(str(error), places.get(error.symbol, error.symbol.place))
    except NotLighter as error:
        return _rejection(error, Scales(system.weights), system)
    except InvalidCertificate as error:
        return SpecificationError(f"the weights cannot be checked: {error}")
    return None


def _rejection(error: NotLighter, scales: Scales, system: System) -> SpecificationError:
    rule, notation = error.rule, notation_of(system)
    left, part = (f"`{notation.show(t, sort=t.sort, limit=80)}`" for t in (rule.left, error.part))
    if example := _counterexample(error, scales):
        given, heavy, light = example
        message = f"the weights do not decrease in {rule.label}"
        hint = f"{left} weighs {heavy} and {part} weighs {light}{given and ', when '}{given}."
    else:
        message = f"the weights cannot be shown to decrease in {rule.label}"
        hint = f"{left} must outweigh {part} whenever each variable weighs {scales.least} or more."
    if missing := [f"`{s}`" for s in symbols(rule.left, error.part) if s not in scales.stated]:
        hint += f"\nNo weight is given for {', '.join(missing)}."
    return SpecificationError(message, rule.place, hint)


def _counterexample(error: NotLighter, scales: Scales) -> tuple[str, str, str] | None:
    """Weights for the variables, and those of the left side and of the part that is no lighter."""
    sides = error.rule.left, error.part
    unknowns = variables(*sides)
    for offsets in itertools.islice(itertools.product(_TRIED, repeat=len(unknowns)), _MOST_TRIES):
        values = {
            x: Polynomial.number(scales.least + n) for x, n in zip(unknowns, offsets, strict=True)
        }
        try:
            heavy, light = (scales.weigh(side, values.__getitem__).constant for side in sides)
        except NotPolynomial:
            return None
        if heavy <= light:
            given = ", ".join(f"{x.name} weighs {n.constant}" for x, n in values.items())
            return given, _abridged(heavy), _abridged(light)
    return None


def _abridged(number: int) -> str:
    text = digits(number)
    return text if len(text) <= 24 else f"{text[:8]}... ({len(text)} digits)"

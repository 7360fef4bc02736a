"""Small values for parameter functions, so that a parametrised system can be run."""

import itertools

import attrs

from asfpy.kernel.actuals import satisfies_laws
from asfpy.provers.counterexamples.enumeration import ABSTRACT_VALUES, NormalForms
from asfpy.terms.rule import Rule
from asfpy.terms.signature import Role
from asfpy.terms.structure import abstract_value, fold, general
from asfpy.terms.system import System
from asfpy.terms.term import App, Term, rebuild


def samples(system: System) -> list[System]:
    """A few choices. Those that satisfy the laws of the formals are preferred."""
    if all(symbol.role is not Role.PARAMETER for symbol in system.symbols):
        return [system]

    def agreeing(rule: Rule) -> Rule:
        """A formal gives what its equations do, if they all give one value."""
        stated = {other.right for other in system.rules_of.get(rule.left.symbol, ())}
        is_constant = len(stated) == 1 and all(right.closed for right in stated)
        return attrs.evolve(rule, right=stated.pop()) if is_constant else rule

    chosen = [with_small_parameters(system, choice) for choice in range(2)]
    chosen.append(with_small_parameters(system, alike=True))
    found = {}
    for sample in chosen:
        rules = (*system.rules, *map(agreeing, sample.rules[len(system.rules) :]))
        found[rules] = attrs.evolve(sample, rules=rules)
    return [s for s in found.values() if satisfies_laws(system, s)] or list(found.values())


def with_small_parameters(system: System, choice: int = 0, *, alike: bool = False) -> System:
    """The system with each parameter function made constant, at its sort's value number `choice`.

    A function into a parameter sort stays as it is, so that its applications are distinct abstract
    values, unless they are to be `alike`.
    """
    formals = [s for s in system.symbols if s.role is Role.PARAMETER]
    formals = [s for s in formals if alike or not s.result.parameter]
    if not formals:
        return system
    forms, rules, constants = NormalForms(system), [], dict[Term, App]()

    def renewed(node: Term, below: list[Term]) -> Term:
        assert isinstance(node, App)
        if node.symbol.role is not Role.PARAMETER:
            return rebuild(node, node.symbol, tuple(below))
        new = abstract_value(node.sort, ABSTRACT_VALUES + 1 + len(constants))
        return constants.setdefault(node, new)

    for symbol in formals:
        for value in list(itertools.islice(forms.smallest(symbol.result), choice + 1))[-1:]:
            left, right = general(symbol), fold(value, renewed)
            rules.append(Rule(left, right, (), symbol.module, "parameter", symbol.place, True))
    added = (constant.symbol for constant in constants.values())
    return attrs.evolve(system, symbols=(*system.symbols, *added), rules=(*system.rules, *rules))

"""Which equations no test used."""

from collections.abc import Iterable, Sequence

from asfpy.flatten.module import Module
from asfpy.terms.rule import Rule
from asfpy.testing.result import TestResult, equation_of


def coverage(modules: Sequence[Module], results: Iterable[TestResult]) -> dict[Rule, bool]:
    """For each equation of the modules, whether a test used it, under any binding or renaming.

    A module that has tests and no equations answers for those of the modules that it imports.
    """
    used = {equation for result in results for equation in result.used}
    subjects = [other for m in modules if m.tests and not m.own_rules for other in m.imports]
    subjects += modules  # Last, so that a file goes by the path that the user gave.
    rules = {equation_of(rule): rule for subject in subjects for rule in subject.own_rules}
    return {rules[equation]: equation in used for equation in sorted(rules)}

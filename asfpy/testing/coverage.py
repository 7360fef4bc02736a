"""Which equations no test used."""

from collections.abc import Iterable

from asfpy.flatten.module import Module
from asfpy.terms.rule import Rule
from asfpy.testing.result import TestResult, equation_of


def coverage(modules: Iterable[Module], results: Iterable[TestResult]) -> dict[Rule, bool]:
    """For each equation of the modules, whether a test used it, under any binding or renaming.

    A module that has tests and no equations answers for those of the modules that it imports.
    """
    used = {equation for result in results for equation in result.used}
    subjects = (s for m in modules for s in (m.imports if m.tests and not m.own_rules else (m,)))
    rules = {equation_of(rule): rule for subject in subjects for rule in subject.own_rules}
    return {rule: equation in used for equation, rule in rules.items()}

"""No damage to a library equation gets a property proved that plain search refutes."""

from random import Random

from asfpy.checks.walk import check_modules
from tests.checks.mutants import faults, mutant

NAMES = ["BOOL", "NAT", "COMP", "MON", "PINT", "EXP", "BIN", "UL"]


def test_mutants(library):
    faulty = 0
    for seed in range(24):
        rng = Random(seed)
        module = mutant(library(NAMES[seed % len(NAMES)]), rng)
        found = check_modules([module], jobs=1, timeout=1)[-1].properties
        refutable = faults(module)
        faulty += bool(refutable)
        assert not [name for name in refutable if found[name].holds], seed
    assert faulty > 8

import pytest

from asfpy.kernel.caps import cap, clash
from asfpy.terms.term import iterate
from tests.kernel.builders import system, term, terms


@pytest.mark.parametrize(
    ("sides", "as_they_are", "in_instances"),
    [
        ("s(x), 0", True, True),
        ("s(x), s(x)", False, False),
        ("x, y", True, False),
        ("formal(0), 0", True, False),
        ("f(x), 0", True, False),
        ("f(f(0)), 0", False, False),
        ("g(0, s(x)), 0", True, True),
        ("g(0, f(0)), 0", False, False),
        ("add(1, 1), 2", False, False),
    ],
)
def test_clashes(sides, as_they_are, in_instances):
    given = system("f(0) = 0; g(x, x) = 0")
    found = (clash(*(cap(given, t, instances=i) for t in terms(sides))) for i in (False, True))
    assert tuple(found) == (as_they_are, in_instances)


def test_a_long_run_may_shrink_from_below():
    runs = [iterate(term("s(x)").symbol, count, term("0")) for count in (20, 21)]
    assert clash(*(cap(system(), run) for run in runs))
    assert not clash(*(cap(system("s(0) = 0"), run) for run in runs))

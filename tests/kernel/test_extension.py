import attrs
import pytest

from asfpy.kernel.extension import is_term_of
from tests.kernel.builders import INT, N, extension, roots, rules, system, term, terms

#: The first knows `f` but not `new`.
IMPORTS = "f(0) = 0; _h(x); add(i, j); count; ite(p, x, y)", "new; k(x)"


@pytest.mark.parametrize(
    ("given", "foreign"),
    [
        ("s(new), (0, 0), formal(0), 7", ""),
        ("f(s(0)), k(new), add(count, 1)", ""),  # An import has these stuck terms too.
        ("own(0)", "own(0)"),
        ("s(_h(0))", "_h(0)"),
        ("_new", ""),  # A representation.
        ("ite(p, 0, 0)", "ite(p, 0, 0)"),
        ("add(1, 1)", "add(1, 1)"),
        ("add(i, 1)", ""),
        ("f(new)", "f(new)"),  # These two first meet here.
        ("f(s(new))", "f(s(new))"),
    ],
)
def test_foreign_terms(given, foreign):
    found = extension("own(x); _new", *IMPORTS)
    assert tuple(part for t in terms(given) for part in found.foreign(t)) == terms(foreign)


@pytest.mark.parametrize(
    ("values", "foreign"),
    [
        ("0, s(0), new, k(0)", ""),
        ("0, f(0), k(0)", ""),
        ("0, _own(0)", ""),  # Only visible ones are listed.
        ("0, own(0)", "own(0)"),
        ("new, f(0)", "f(0)"),
    ],
)
def test_foreign_values(values, foreign):
    assert set(extension("own(x); _own(x)", *IMPORTS).foreign_values(roots(values))) == roots(
        foreign
    )


def test_a_new_constructor_counts_below_another_sort():
    found = extension("new", "f(box(x))")
    assert found.foreign(term("f(box(new))")) == [term("f(box(new))")]
    assert set(found.foreign_values(roots("f(box(0)), box(0), new"))) == roots("f(box(0))")
    assert not found.foreign_values(roots("f(box(0)), box(0), 0"))


@pytest.mark.parametrize(
    ("rule", "intrudes"),
    [
        ("f(s(x)) = 0", True),
        ("s(0) = 0", True),
        ("add(count, 1) = 1", True),
        ("add(1, 1) = 1", True),  # A condition of the base can see these two.
        ("ite(p, x, x) = x", True),
        ("own(x) = 0", False),
        ("s(new(x)) = 0", False),  # An equation of the module's own constructor.
        ("f(new) = 0", False),  # A case that the module owes.
        ("f(0) = 0", False),  # It is imported.
    ],
)
def test_intruders(rule, intrudes):
    assert extension(rule, *IMPORTS).intruders == rules(rule) * intrudes


def test_a_partial_call_is_of_the_base_but_no_result():
    found = extension("", "f_(x)")
    assert not found.foreign(term("s(f_(0))"))
    assert found.failures(term("s(f_(0))")) == [term("f_(0)")]


@pytest.mark.parametrize(
    ("sibling", "intrudes"),
    [
        ("f(0) = s(0)", "f(0) = s(0)"),
        ("f(s(s(0))) = s(0)", ""),  # Another rule came first.
        ("f(new) = s(0)", ""),  # The default never gave anything for it.
        ("f(k) = s(0)", ""),  # Nor for this.
        ("h(0) = 0", "h(0) = 0"),  # A condition sees it.
    ],
)
def test_a_sibling_overrides_a_default(sibling, intrudes):
    default = "f(s(s(x))) = 0; f(x) = x when h(x) = 0; f(x) = 0 otherwise"
    found = extension("", f"{default}; g(x) = f(x)", f"{default}; {sibling}")
    assert found.intruders == rules(intrudes)


def test_a_term_of_an_import_may_hold_literals_and_values_of_actual_sorts():
    part = attrs.evolve(system("f(i, p, x)"), sorts=(N, INT))
    assert is_term_of(part, term("f(7, true, 0)"))
    assert not is_term_of(part, term("f(7, true, new)"))


def test_own_functions():
    found = extension("own(x); new; formal(x); add(i, j); even(x)", "f(x)")
    # With no marked constructor of its sort, `even` is inferred to be one.
    assert set(filter(found.is_own_function, found.system.symbols)) == roots("own(x)")


def test_a_part_knows_nothing_of_an_actual_sort():
    found = extension("true", "f(p)")
    assert found.foreign(term("f(true)")) and found.foreign_values(roots("f(p), true"))
    found = attrs.evolve(found, parts=(attrs.evolve(*found.parts, sorts=(N,)),))
    assert not (found.foreign(term("f(true)")) or found.foreign_values(roots("f(p), true")))


@pytest.mark.parametrize(("operator", "overrides"), [("bag", True), ("ac", False)])
def test_a_sibling_reaches_a_default_by_a_unit(operator, overrides):
    own = "f(x) = 0 otherwise"
    found = extension("", own, f"{own}; f({operator}(0, x)) = s(0)")
    assert bool(found.overriding(found.parts[0])) == overrides

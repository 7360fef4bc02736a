"""Traces and searches take a default only where evaluation may."""

from asfpy.rewrite.limits import LimitError, Limits
from asfpy.rewrite.reference import Stepper, reducts
from asfpy.rewrite.search import Reached, Unreachable, search
from tests.rewrite.cases import engine
from tests.rewrite.generated import TextFamily, generated


def look_for(start, pattern):
    run = engine("reference")
    return search(run.system, run.read(start), [run.read(pattern)])


def test_a_search_takes_no_default_before_the_arguments_are_normal():
    assert look_for("""alike(id("a"), 'a)""", "false") == Unreachable(3)
    found = look_for("""alike(id("b"), 'a)""", "false")
    assert [step.rule and step.rule.tag for step in found.steps] == [None, "unlike"]


def test_a_search_takes_any_default_but_none_beside_another_rule():
    for result in ('"-"', '"small"'):
        assert isinstance(look_for("sign(-1)", result), Reached)
    assert look_for("sign(0)", '"small"') == Unreachable(2)


def test_a_trace_takes_a_default_only_where_a_search_has_no_other_step():
    (system, terms), defaults = generated(range(4), 15, TextFamily), 0
    limits = Limits(max_steps=100)
    for term in terms:
        stepper = Stepper(system, term, limits=limits)
        try:
            steps = [step for step in stepper if step.rule and step.rule.default]
            assert not list(reducts(system, stepper.result, limits))
            choices = [list(reducts(system, step.redex, limits)) for step in steps]
        except LimitError:
            continue
        for step, found in zip(steps, choices, strict=True):
            assert found[0].rule == step.rule
            assert all(other.rule.default and other.position == () for other in found)
        defaults += len(steps)
    assert defaults > 5

"""Attributes and injections."""

import pytest

from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.sources.diagnostics import AsfError

SORTS = "module S begin exports begin sorts A, B, C functions a : -> A  b : -> B end end S\n"


def declaring(functions, rest="", name="M"):
    return f"module {name} begin imports S exports begin functions {functions} end {rest} end\n"


@pytest.mark.parametrize(
    ("functions", "term", "grouped"),
    [
        ("_&_ : A # A -> A {left}", "a & a & a", "(a & a) & a"),
        ("_&_ : A # A -> A {right}", "a & a & a", "a & (a & a)"),
        ("_+_ : A # A -> A {right} _*_ : A # A -> A", "a + a * a + a", "a + ((a * a) + a)"),
        ("_+_ : A # A -> A {right} _+_ : B # B -> B", "b + b + b", "(b + b) + b"),
    ],
)
def test_grouping(module, functions, term, grouped):
    notation = notation_of(module(SORTS + declaring(functions)).system)
    assert notation.show(notation.read(term), brackets=True) == grouped


def test_attributes_survive_renaming(module):
    text = declaring("_&_ : A # A -> A {right, partial, memo}")
    system = module(f"{SORTS}{text} module T begin imports M {{renamed by [& -> @]}} end").system
    term = notation_of(system).read("a @ a @ a")
    assert term.symbol.partial
    assert term.symbol.memo
    assert term.args[1].symbol is term.symbol


@pytest.mark.parametrize(
    ("functions", "rest", "words"),
    [
        ("f : A -> A {constructor, partial}", "", "A constructor builds"),
        ("_ : A -> B {partial}", "", "An injection is a constructor"),
        ("f : A -> A {partial, builtin negate}", "", "built-in operation"),
        ("", "parameters P begin functions f : A -> A {partial} end", "for the actual"),
        ("", "parameters P begin functions _ : A -> B end", "cannot be an injection"),
        ("f : A # A -> A {left}", "", "Only an infix operator"),
        ("_&_ : A # A -> A {left, right}", "", "to one side"),
        ("_&_ : A # A -> A {left}", "priorities right _&_", "to the other side"),
        ("f : A -> A {memo 3}", "", "expected `,`"),
        ("_ : A # A -> B", "", "takes one argument"),
        ("_ : A -> A", "", "injection cycle: A -> A"),
        ("_ : A -> B  _ : B -> C", "functions _ : C -> A", "injection cycle: C -> A -> B -> C"),
    ],
)
def test_bad_declarations(module, functions, rest, words):
    with pytest.raises(AsfError) as caught:
        module(SORTS + declaring(functions, rest))
    assert words in str(caught.value)
    assert caught.value.place.line == 2


@pytest.mark.parametrize(
    ("imports", "culprit", "words"),
    [
        ("Up, Down {renamed by [f -> _]}", "Down", "cycle: B -> A -> B"),
        ("Down {renamed by [f->_]}, Up", "Up", "cycle: A -> B -> A"),
        ("G {P bound by [X -> A] to S}", "G", "cycle: A -> A"),
        ("Up, G {P bound by [X -> B] to S}", "G", "cycle: B -> A -> B"),
        ("Down {renamed by [p -> _]}", "_", "is partial"),
        ("Integers {renamed by [abs -> _]}", "_", "is built in"),
    ],
)
def test_bad_injections_through_imports(module, imports, culprit, words):
    text = SORTS + declaring("_ : A -> B", name="Up")
    text += declaring("f : B -> A  p : B -> C {partial}", name="Down")
    text += declaring("_ : X -> A", "parameters P begin sorts X end P", "G")
    with pytest.raises(AsfError, match=words) as caught:
        module(f"{text}module T begin imports {imports} end")
    place = caught.value.place
    assert (place.line, place.text[place.column - 1 :][: place.length]) == (5, culprit)


@pytest.mark.parametrize(
    "text",
    [
        SORTS + declaring("_ : A -> B"),
        "module M begin exports begin sorts A, B functions a : -> A  b : -> B  _ : A -> B end end",
    ],
)
def test_a_renamed_injection_is_still_a_constructor(module, text):
    system = module(f"{text} module T begin imports M {{renamed by [_ -> up]}} end").system
    assert {f.name for f in system.constructors} == {"a", "b", "up"}
    assert notation_of(system).read("up(a)").sort.name == "B"


def test_a_module_sees_its_own_hidden_functions(module):
    loaded = module(SORTS + declaring("", "functions h : -> A"))
    assert [f.name for f in loaded.inside.visible] == ["a", "b", "h"]
    assert [f.name for f in loaded.system.visible] == ["a", "b"]

import random
from fractions import Fraction

import pytest

from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.terms.literal import literal
from asfpy.terms.signature import Literals
from asfpy.terms.term import App, Var, iterate
from tests.random_terms import RandomTerms

NAMES = {
    0: ["a", "b", "ab", "0", "1", "[a]", "f", "s"],
    1: ["-_", "s_", "not_", "_!", "_0", "_-", "[_]", "|_|", "f", "1:_", "_*", "+_"],
    2: [
        "_+_",
        "_-_",
        "_*_",
        "_:_",
        "_;_",
        "__",
        "_|_",
        "_max_",
        "(_,_)",
        "f",
        "_[_]",
        "_<_",
        "_,_",
    ],
    3: ["if_then_else_", "_?_:_", "f"],
}


def random_module(rng):
    declarations = {"a :  -> A", "b :  -> B"}
    for _ in range(rng.randrange(4, 14)):
        arity = rng.choice([0, 1, 1, 2, 2, 2, 3])
        sorts = " # ".join(rng.choice("AB") for _ in range(arity))
        declarations.add(f"{rng.choice(NAMES[arity])} : {sorts} -> {rng.choice('AAB')}")
    operators = sorted({d.split()[0] for d in declarations if "_" in d})
    levels = rng.sample(operators, rng.randrange(min(4, len(operators) + 1)))
    priorities = " > ".join(rng.choice(["", "left ", "right "]) + name for name in levels)
    functions = "\n".join(sorted(declarations))
    exports = f"exports begin sorts A, B functions {functions} end"
    return f"module R begin {exports}\npriorities {priorities}\nend R"


def without_a_pair(text):
    """The text with each pair of grouping brackets left out in turn."""
    opened = []
    for at, character in enumerate(text):
        if character == "(":
            opened.append(at)
        elif character == ")":
            start = opened.pop()
            if text[start - 1 : start + 2] != "-(-":
                yield f"{text[:start]} {text[start + 1 : at]} {text[at + 1 :]}"


def reads_as(notation, text):
    try:
        return notation.read(text)
    except ParseError:
        return None


def test_terms_of_mulp_read_back_and_need_all_their_brackets(library):
    system = library("MULP").system
    notation, terms, rng = notation_of(system), RandomTerms(system.visible), random.Random(1)
    for _ in range(300):
        term = terms.term(rng, 4)
        text = notation.show(term)
        assert notation.read(text) == term, text
        assert notation.read(notation.show(term, brackets=True)) == term
        for shorter in without_a_pair(text) if len(text) < 40 else ():
            assert reads_as(notation, shorter) != term, (text, shorter)


@pytest.mark.parametrize("seed", range(4))
def test_terms_of_random_signatures_read_back(module, seed):
    rng = random.Random(seed)
    for _ in range(40):
        source = random_module(rng)
        system = module(source).system
        leaves = [Var(name, sort) for name, sort in zip(("x", "sx"), system.sorts, strict=True)]
        notation, terms = notation_of(system), RandomTerms(system.visible, leaves)
        for _ in range(15):
            term = terms.term(rng, 3)
            text = notation.show(term)
            try:
                assert notation.read(text, variables=[x for x in leaves if x.name in text]) == term
            except (ParseError, AssertionError) as error:
                if "sx" not in text:  # Printing knows only the variables of the term itself.
                    pytest.fail(f"{source}\n{term!r}\n{text}\n{error}")


@pytest.mark.parametrize("name", ["Fractions", "Rounding", "POLY"])
def test_terms_with_literals_read_back(library, name):
    system = library(name).system
    values = {
        Literals.INTEGER: [0, 1, 2, -3, 10**30],
        Literals.RATIONAL: [0, 1, 4, -2, Fraction(13, 6), Fraction(-1, 2)],
        Literals.FLOAT: [0.0, 1.5, -2.0, 1e-20, -1e300],
    }
    leaves = [literal(s, value) for s in system.sorts if s.literals for value in values[s.literals]]
    notation, terms, rng = (
        notation_of(system),
        RandomTerms(system.visible, leaves),
        random.Random(2),
    )
    for term in (terms.term(rng, 3) for _ in range(300)):
        assert notation.read(notation.show(term)) == term, notation.show(term)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("MULP", "S0; SS0; SSS0; [N]"),
        ("MULP", "+(+1; -1; -1; [Z])"),
        ("MULP", "0 | S0"),
        ("MULP", "-(-+[Z])"),
        ("MULP", "(+[Z], 0); E"),
        ("MULP", "<0, S0, 0>"),
        ("MULP", "S(0 + 0) · (0 + 0)"),
        ("MULP", "#101"),
        ("MULP", "0 :: Q"),
        ("POLY", "1; 13/6; -3/2; nil"),
        ("Rationals", "1 / 0"),
        ("Rationals", "2 · (13/6)"),
        ("Floats", "-1.5 + 1e-20"),
        ("Decimals", "1000000000 + 0"),
    ],
)
def test_the_usual_look(library, name, text):
    notation = notation_of(library(name).system)
    assert notation.show(notation.read(text)) == text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("while_do_od", "while a do a od"),
        ("if_then_endif", "if a then a endif"),
        ("let_in_end", "let a in a end"),
        ("is_zero", "is_zero(a)"),
        ("add_to_end", "add_to_end(a, a)"),
    ],
)
def test_words_are_keywords_if_the_last_closes_the_first(module, name, text):
    arguments = " # ".join("E" * name.count("_"))
    functions = f"a : -> E\n{name} : {arguments} -> E"
    system = module(f"module M begin exports begin sorts E functions {functions} end end M").system
    assert notation_of(system).show(notation_of(system).read(text)) == text


def test_a_number_has_any_length(library):
    notation, text = notation_of(library("Integers").system), "7" * 5000
    assert notation.show(notation.read(text)) == text


def test_deep_and_shared_terms(library):
    notation = notation_of(library("NAT").system)
    one = notation.read("S0")
    assert notation.show(iterate(one.symbol, 100_000, one)) == "S" * 100_001 + "0"
    plus, shared = notation.read("0 + 0").symbol, one
    for _ in range(300):
        shared = App(plus, (shared, shared))
    for term in (shared, iterate(one.symbol, 10**12, one)):
        text = notation.show(term, limit=80)
        assert "…" in text
        assert 20 < len(text) <= 80
    assert notation.show(one, limit=2) == "S0"

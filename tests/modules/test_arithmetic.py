import functools
import operator
import random

import pytest

from asfpy.formats.loading import load
from asfpy.rewrite.engine import Evaluator
from asfpy.syntax.mixfix.notation import notation_of
from asfpy.terms.structure import fold
from asfpy.terms.term import App, Var

VIEWS = ["ubd", "bud", "dub", "ut", "bt", "dt", "uprime"]
SOUND = [f"{sign}-{view}" for view in VIEWS for sign in "NZ"] + ["Z-r", "Walters"]


def positional(base, joint):
    return lambda n: joint.join(f"{n:b}" if base == 2 else str(n))


#: How each view writes a natural number, and the largest operand that is quick in it.
NUMERALS = {
    "ubd": (lambda n: "S(" * n + "0" + ")" * n, 12),
    "ut": (lambda n: "0" + " ^u 0" * n, 12),
    "uprime": (lambda n: "0" + ":u1" * n, 12),
    "r": (lambda n: " + ".join("1" * n) or "0", 12),
    "bud": (positional(2, ":b"), 10**4),
    "bt": (positional(2, " ^b "), 10**4),
    "dub": (positional(10, ":d"), 10**6),
    "dt": (positional(10, " ^d "), 10**6),
    "Walters": (str, 10**12),
}
CORPUS_FILES = {"Z-dt": "Z_dt_fixed", "Z-dt-printed": "Z_dt"}
CORPUS_NAMES = {"-_": "neg", "_+_": "plus", "_-_": "minus", "_·_": "times", "__": "jux"}
CORPUS_NAMES |= {f"_^{letter}_": f"{letter}t" for letter in "ubd"}


@pytest.mark.parametrize("name", [*SOUND, "Z-dt-printed"])
def test_the_schemes_expand_to_the_rules_of_the_corpus(library, corpus, name):
    def spelt(symbol):
        return CORPUS_NAMES.get(symbol.name, symbol.name.removeprefix("_:"))

    def text(node, below):
        return node.name if isinstance(node, Var) else f"{spelt(node.symbol)}({','.join(below)})"

    def content(system):
        rules = sorted((fold(rule.left, text), fold(rule.right, text)) for rule in system.rules)
        return rules, {(spelt(symbol), symbol.arity) for symbol in system.symbols}

    expected = load(corpus / "arithmetic" / f"{CORPUS_FILES.get(name, name.replace('-', '_'))}.ari")
    assert content(library(name).system) == content(expected.system)


@pytest.mark.parametrize("name", SOUND)
def test_arithmetic_agrees_with_int(library, name):
    system = library(name).system
    write, largest = NUMERALS[name.rpartition("-")[2]]
    evaluator, generator = Evaluator(system, "python"), random.Random(name)
    symbols = {symbol.name: symbol for symbol in system.symbols}

    @functools.cache
    def numeral(n):
        return notation_of(system).read(f"-({write(-n)})" if n < 0 else write(n))

    def operand():
        bound = generator.choice([2, 12, min(120, largest), largest])
        return generator.randint(-bound if "-_" in symbols else 0, bound)

    operations = {
        "_+_": operator.add,
        "_-_": operator.sub,
        "_·_": operator.mul,
        "-_": operator.neg,
        "S": lambda n: n + 1,
        "P": lambda n: n - 1,
        "_:b1": lambda n: 2 * n + 1,
        "_:d7": lambda n: 10 * n + 7,
        "_^u_": lambda m, n: m + n + 1,
        "_^b_": lambda m, n: 2 * m + n,
        "_^d_": lambda m, n: 10 * m + n,
        "__": lambda m, n: 10 * m + n,
    }
    for symbol in (symbols[name] for name in operations if name in symbols):
        for _ in range(20):
            values = [operand() for _ in symbol.arguments]
            result = evaluator.evaluate(App(symbol, tuple(map(numeral, values)))).term
            assert result == numeral(operations[symbol.name](*values)), (symbol, values)


def test_walters_reads_and_prints_ordinary_numbers(cli):
    assert cli("eval", "Walters", "1987 - 20260", "-5 + 105").out == "-18273\n100\n"


def test_the_printed_table_cannot_borrow_across_a_zero(cli):
    term = "-1 + 1 ^d 0 ^d 0"
    assert cli("eval", "Z-dt-printed", term).out.replace(" ", "") == "1^d0^d-1\n"
    assert cli("eval", "Z-dt", term).out.replace(" ", "") == "9^d9\n"


def test_an_instance_of_a_scheme_has_the_tag_of_the_paper(library):
    system = library("Z-dub").system
    (rule,) = (rule for rule in system.rules if rule.label == "N-dub [d10.3.7]")
    assert notation_of(system).show(rule.left).replace(" ", "") == "x:d3+y:d7"
    assert len({rule.tag.partition(".")[0] for rule in system.rules}) == 32

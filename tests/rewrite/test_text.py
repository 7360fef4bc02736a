"""Strings and identifiers, held to Python's own `str`."""

import operator
import random
import re

import pytest

from asfpy.rewrite.limits import LimitError
from asfpy.rewrite.native.program import Program
from asfpy.rewrite.plan.planner import Planner
from asfpy.rewrite.python import ropes
from asfpy.rewrite.python.printer import Printer
from asfpy.terms.literal import literal
from asfpy.terms.signature import Literals
from asfpy.terms.term import App
from tests.rewrite.cases import ALL, FAST, engine, specification, symbol

#: Each gives None where the operation has no value.
MEANINGS = {
    "concatenate": operator.add,
    "length": len,
    "substring": lambda s, start, count: s[start:][:count] if min(start, count) >= 0 else None,
    "find": str.find,
    "ord": lambda s: ord(s) if len(s) == 1 else None,
    "chr": lambda n: chr(n) if 0 <= n < 0xD800 or 0xE000 <= n < 0x110000 else None,
    "string": str,
    "integer": lambda s: int(s) if re.fullmatch("-?[0-9]+", s) else None,
    "name": str,
    "identifier": str,
    "equal": operator.eq,
    "less": operator.lt,
    "at-most": operator.le,
    "greater": operator.gt,
    "at-least": operator.ge,
}
ALPHABETS = ["a", "ab", "a\0", "0", "0123456789", "09-+_ ٣/:", "\0é\uffff\U00010000\U0010ffff"]
NUMBERS = [0, 0, 1, 1, 2, 64, 0xD800, 0xDFFF, 0x10FFFF, 2**31, 2**32, 2**64, 10**19, 10**38, 7**300]


def operations():
    return [
        s
        for s in specification().system.symbols
        if s.operation and any(t.literals and t.literals.is_text for t in (*s.arguments, s.result))
    ]


def applied(name, *args):
    function = next(s for s in operations() if s.operation == name)
    given = zip(function.arguments, args, strict=True)
    return App(function, tuple(a if isinstance(a, App) else literal(s, a) for s, a in given))


def some_text(r, alphabet):
    length = r.choice([0, 1, 1, 2, 3, 19, 20, 64, 65, r.randrange(300)])
    return "-" * (r.random() < 0.2) + "".join(r.choices(alphabet, k=length))


@pytest.fixture
def small_leaves(monkeypatch):
    monkeypatch.setattr(ropes, "LEAF", 16)


@pytest.mark.usefixtures("small_leaves")
@pytest.mark.parametrize("name", ALL)
def test_each_operation_agrees_with_python(name):
    run, r = engine(name), random.Random(1)
    assert {function.operation for function in operations()} == set(MEANINGS)
    for function in operations():
        for _ in range(60):
            alphabet = r.choice(ALPHABETS)
            values = [
                r.choice([1, 1, 1, -1]) * r.choice(NUMBERS) + r.randint(-1, 1)
                if sort.literals is Literals.INTEGER
                else some_text(r, alphabet)
                for sort in function.arguments
            ]
            term = App(function, tuple(map(literal, function.arguments, values)))
            value = MEANINGS[function.operation](*values)
            if function.uses:
                expected = App(function.uses[not value])
            else:
                expected = term if value is None else literal(function.result, value)
            assert run(term).term == expected, term


@pytest.mark.usefixtures("small_leaves")
@pytest.mark.parametrize("name", FAST)
def test_texts_that_are_joined_and_cut_at_random(name):
    run, r = engine(name), random.Random(2)
    string = symbol("size").arguments[0]
    for alphabet in ("a", "ab", "aaaaaaa\0\U0001f600"):
        texts = [some_text(r, alphabet) for _ in range(6)]
        pool = [(literal(string, text), text) for text in texts]
        for _ in range(80):
            (s, a), (t, b) = r.choice(pool[-5:]), r.choice(pool)
            start, count = r.randint(0, len(a) // 3), r.randint(0, len(a))
            cut = applied("substring", s, start, count), a[start:][:count]
            joined = [(applied("concatenate", s, t), a + b), (applied("concatenate", t, s), b + a)]
            pool.append(r.choice([cut, *joined] if len(a + b) < 5000 else [cut]))
            term, text = pool[-1]
            assert run(term).term.symbol.value == text
            assert run(applied("find", term, cut[0])).term.symbol.value == text.find(cut[1])
            assert run(applied("less", term, t)).term.symbol.name == str(text < b).lower()
            assert run(applied("equal", term, text)).term.symbol.name == "true"


def test_ropes_stay_balanced(small_leaves):
    def height(text):
        if isinstance(text, str):
            assert 0 < len(text) <= ropes.LEAF
            return 0
        low, high = sorted([height(text.left), height(text.right)])
        assert high - low <= 1
        assert text.height == high + 1
        return high + 1

    r, pool = random.Random(3), ["x", ropes.text("y" * 100)]
    for _ in range(300):
        whole = ropes.concatenate(*r.sample([pool[-1], r.choice(pool)], 2))
        pool.append(ropes.substring(whole, r.randrange(len(whole)) // 8, 2000))
        assert max(height(whole), height(pool[-1])) < 15


@pytest.mark.parametrize("name", FAST)
def test_a_long_text_is_built_and_walked_piece_by_piece(name):
    run, length = engine(name), {"native": 300_000, "python": 10_000, "stressed": 2000}[name]
    expected = ("abcdefg" * length)[:length]
    built = [f'{function}("", {length})' for function in ("append", "prepend")]
    for term, walk in zip(built, ("total", "indexed"), strict=True):
        assert run(term).term.symbol.value == expected
        assert run(f"{walk}({term}, 0)").term.symbol.value == sum(map(ord, expected))
    assert run(f"alike({built[0]}, {built[1]})").term.symbol.name == "true"


@pytest.mark.parametrize("name", ["python", "native"])
def test_a_memo_table_knows_a_text_in_any_shape(name):
    def steps(other):
        return engine(name)(f'size(append("", 9000)) + size({other})').steps

    assert steps('prepend("", 9000)') == steps('prepend("!", 9000)') - 2


@pytest.mark.parametrize("name", FAST)
def test_a_text_that_doubles_for_ever_reaches_the_memory_limit(name):
    for megabytes in (4, 2048, 10**6):
        with pytest.raises(LimitError, match=f"memory limit of {megabytes} MB") as caught:
            engine(name)('double("ab", -1)', max_memory=megabytes)
        assert "Cases [double]" in caught.value.hint
    assert engine(name)('length(double("a", 20))', max_memory=4).term.symbol.value == 1 << 20


def test_the_reference_stepper_stops_at_a_text_that_doubles():
    with pytest.raises(LimitError, match="too long for the reference engine"):
        engine("reference")('double("ab", -1)')


@pytest.mark.parametrize("name", FAST)
def test_texts_that_fit_only_while_they_share_are_too_large_a_result(name):
    with pytest.raises(LimitError, match="memory limit of 4 MB"):
        assert engine(name)('variants(double("a", 18), 1000)', max_memory=4).term


@pytest.mark.parametrize("name", FAST)
def test_the_time_limit_holds_when_each_step_reads_a_long_text(name):
    with pytest.raises(LimitError, match="time limit") as caught:
        engine(name)('seek(double("a", 26))', timeout=0.05)
    assert caught.value.steps < 500


def test_texts_never_reach_generated_code():
    plan = Planner(specification().system)
    code = "".join([*Program(plan).files, *Printer(plan).functions()])
    assert [text for text in ("keyword", "%s", "*/", "other") if text in code] == []

import random

import pytest

from asfpy.syntax.mixfix.notation import notation_of
from asfpy.syntax.sources.diagnostics import ParseError
from asfpy.terms.literal import literal
from asfpy.terms.term import App, Var

QUOTES = """
module Quotes begin
  exports begin
    sorts C
    functions
      'a', b' : -> C
      'c : -> ID
      _' : C -> C
      _0 : ID -> C
  end
  imports Identifiers
end Quotes
"""


@pytest.fixture(scope="module")
def texts(library):
    return notation_of(library("Identifiers").system)


@pytest.mark.parametrize(
    ("text", "sort", "value"),
    [
        ('""', "STRING", ""),
        (r'"a\"b\n\t\r\\"', "STRING", 'a"b\n\t\r\\'),
        (r'"\u{E9}\u{10ffff} (,"', "STRING", "é\U0010ffff (,"),
        (r'"\\u{d800}"', "STRING", r"\u{d800}"),
        ("'out_1", "ID", "out_1"),
        ('\'"two words"', "ID", "two words"),
        ("12", "INTEGER", 12),
    ],
)
def test_reading(texts, text, sort, value):
    term = texts.read(text)
    assert (term.sort.name, term.symbol.value) == (sort, value)


def test_any_text_reads_back(texts):
    rng, sorts = random.Random(0), [texts.read(text).sort for text in ('""', "'a")]
    for _ in range(300):
        value = "".join(rng.choices("ae_ \"'\\\n\0\u0301\u00a0\u2028é𝐏u{}", k=rng.randrange(6)))
        term = literal(rng.choice(sorts), value)
        assert texts.read(texts.show(term)) == term


@pytest.mark.parametrize(
    ("text", "column", "length", "words"),
    [
        (r'length("ab\qc")', 11, 2, r"bad escape `\q`"),
        (r'"a" ++ "\u{d800}"', 9, 8, "surrogate"),
        (r'"\u{110000}"', 2, 10, "at most 10ffff"),
        (r'"\u{}"', 2, 4, "bad escape"),
        (r"""'"\u00e9" """, 3, 2, "in hex"),
        (r'"a" ++ "b\" c', 8, 6, "never closed"),
        ('"a\nb"', 1, 2, "never closed"),
        ("name(')", 6, 1, "expected a name"),
        ('1 + "natz"', 5, 6, "has sort STRING"),
    ],
)
def test_errors(texts, text, column, length, words):
    with pytest.raises(ParseError) as caught:
        texts.read(text)
    assert (caught.value.place.column, caught.value.place.length) == (column, length)
    assert words in str(caught.value)


@pytest.mark.parametrize(("name", "text"), [("Integers", '"a"'), ("Strings", "'a")])
def test_a_literal_needs_a_visible_sort(library, name, text):
    with pytest.raises(ParseError, match=r"no sort here has (string|identifier)s"):
        notation_of(library(name).system).read(text)


def test_renamed_copies_coexist(module):
    system = module("module M begin imports Strings, Strings {renamed by [STRING -> PATH]} end M")
    notation = notation_of(system.system)
    assert notation.show(notation.read('"a" :: PATH')) == '"a" :: PATH'
    with pytest.raises(ParseError, match="ambiguous"):
        notation.read('"a"')


def test_declared_names_with_quotes_keep_their_meaning(module):
    notation = notation_of(module(QUOTES).system)
    for text in ("'a'", "b'", "b''", "'c", '\'"c"', "'a", "'a 0"):
        assert notation.show(notation.read(text)) == text
    assert [notation.read(text).symbol.value for text in ("'a'", "'c", "'a")] == [None, None, "a"]
    primed = Var("x'", notation.read("'a").sort)
    assert notation.read("x' == 'x", variables=[primed]).args[0] == primed


def test_comparisons_bind_loosely(texts):
    text = '"a" ++ "s" == "t" ∧ length("s") + 1 < 3 ∨ \'a ≤ \'b'
    expected = '((("a" ++ "s") == "t") ∧ ((length("s") + 1) < 3)) ∨ (\'a ≤ \'b)'
    assert texts.show(texts.read(text), brackets=True) == expected


def test_a_long_literal(texts):
    text = '"' + "ab\\n c(" * 30_000 + '"'
    term = texts.read(text)
    assert texts.show(term) == text
    both = App(texts.read('"" ++ ""').symbol, (term, texts.read('"end"')))
    assert texts.show(term, limit=10) == '"ab\\n c(…"'
    assert texts.show(both, limit=40).endswith('…" ++ "end"')

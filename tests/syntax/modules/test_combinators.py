import pytest

from asfpy.syntax.modules.combinators import MismatchError, Token, Word, before, group, many

A, B, C = (Token(letter, f"`{letter}`", kept=True) for letter in "abc")


def test_a_choice_forgets_what_a_failed_sequence_read():
    assert (A + B | group(A + C)).parse(" a\nc") == [[Word("a", 1), Word("c", 3)]]
    assert many(A + before(B, wanted=False)).parse("a a b") == [Word("a", 0)]


@pytest.mark.parametrize(
    ("parser", "failure"),
    [(A - B | A + C, (2, "`b`")), (A - C + B | A, (3, "`b`")), (B | A + B, (2, "`b`"))],
)
def test_a_cut_holds_to_the_end_of_its_sequence_and_the_furthest_failure_is_told(parser, failure):
    with pytest.raises(MismatchError) as caught:
        parser.parse("a c")
    assert (caught.value.position, caught.value.expected) == failure

import pytest

from tests.benchmarks.corpus import attempt


@pytest.mark.parametrize(("known", "fault"), [("NO", ""), ("YES", "WRONG ANSWER")])
def test_an_answer_is_compared_with_the_known_one(tmp_path, known, fault):
    (tmp_path / "loop.ari").write_text("(format TRS) (fun a 0) (rule a a)")
    result = attempt(tmp_path, {"file": "loop.ari", "answer": known}, "terminating", 60)
    assert (result.answer, result.fault) == ("NO", fault)

import pytest

ONE_COLOUR = "colony(r, 0, 0)", "colony(0, g, 0)", "colony(0, 0, b)"


@pytest.fixture
def rules(tmp_path):
    def save(text):
        (tmp_path / "rules.trs").write_text(f"(VAR x y) (RULES {text})")
        return tmp_path / "rules.trs"

    return save


def distances(start):
    """The chameleons' colonies, by plain breadth-first search on numbers."""
    found, queue = {start: 0}, [start]
    for colony in queue:
        for third in range(3):
            after = tuple(n + (2 if i == third else -1) for i, n in enumerate(colony))
            if min(after) >= 0 and after not in found:
                found[after] = found[colony] + 1
                queue.append(after)
    return found


def test_the_chameleons_never_have_one_colour(cli):
    outcome = cli("search", "Chameleons", "colony(20, 18, 16)", *ONE_COLOUR)
    assert outcome.status == 1
    assert outcome.out == "unreachable: none of the 513 reachable terms matches\n"


@pytest.mark.parametrize("goal", list(distances((5, 2, 4)))[::4])
def test_the_sequence_is_a_shortest(cli, goal):
    outcome = cli("search", "Chameleons", "colony(5, 2, 4)", f"colony{goal}")
    assert outcome.status == 0
    assert outcome.out.count("→") == distances((5, 2, 4))[goal]


def test_output(cli):
    assert cli("search", "Chameleons", "colony(2, 2, 1)", *ONE_COLOUR).out.splitlines() == [
        "  colony(2, 2, 1)",
        "→ colony(1, 1, 3)    by Chameleons [blue]",
        "→ colony(0, 0, 5)    by Chameleons [blue]",
        "reached in 2 steps, b = 5",
    ]


def test_a_goal_in_an_infinite_space(cli, rules):
    outcome = cli("search", rules("a -> f(a)  a -> b  g(x) -> p(x,a)"), "g(f(b))", "p(x,x)")
    assert outcome.out.endswith("reached in 3 steps, x = f(b)\n")


def test_built_in_operations_are_steps(cli):
    outcome = cli("search", "Integers", "(1 + 2) · (3 + 4)", "m · 7")
    assert "→ (1 + 2) · 7    by built-in" in outcome.out


@pytest.mark.parametrize(
    ("flag", "value", "limit"),
    [("--max-steps", 50, "steps"), ("--timeout", 0.1, "time"), ("--max-memory", 1, "memory")],
)
def test_limits(cli, rules, flag, value, limit):
    outcome = cli("search", rules("a -> f(a)  b -> b"), "a", "b", flag, value)
    assert (outcome.status, outcome.out) == (3, "")
    assert f"its limit on {limit}" in outcome.err


def test_a_new_variable_on_the_right_is_refused(cli, rules):
    outcome = cli("search", rules("a -> f(x)  b -> b"), "a", "f(b)")
    assert outcome.status == 2
    assert "new variable" in outcome.err


def test_a_pattern_of_another_sort(cli):
    outcome = cli("search", "Chameleons", "colony(1, 1, 1)", "r")
    assert outcome.status == 2
    assert "sort" in outcome.err


def test_an_oriented_condition_may_take_any_way(cli, rules):
    file = rules(
        "coin -> heads  coin -> tails  bet -> won | coin == tails  no -> won | heads == coin"
    )
    assert cli("search", file, "bet", "won").status == 0
    assert cli("search", file, "no", "won").out.startswith("unreachable")


UNDECIDED = "n -> s(n)  f(x) -> z | n == z  f(x) -> f(s(x))  g -> z | n == z"


@pytest.mark.parametrize("length", [1, 2, 20])
@pytest.mark.parametrize("flags", [(), ("--max-steps", 100_000)])
def test_the_search_goes_past_an_undecided_condition(cli, rules, length, flags):
    outcome = cli("search", rules(UNDECIDED), "f(z)", f"f({'s(' * length}z{')' * length})", *flags)
    assert (outcome.status, outcome.out.count("→")) == (0, length)
    assert ("a shorter sequence may exist" in outcome.err) == (length > 1)


def test_a_long_condition_is_tried_again_in_an_infinite_space(cli, rules):
    far = "s(" * 700 + "n" + ")" * 700
    outcome = cli("search", rules(f"n -> s(n)  a -> b | n == {far}  a -> n"), "a", "b")
    assert outcome.out.endswith("reached in 1 step\n")


@pytest.mark.parametrize(
    ("text", "reason"),
    [(UNDECIDED, "condition undecided"), ("n -> s(x)  g -> z | n == s(z)", "new variable")],
)
def test_an_undecided_condition_is_not_unreachable(cli, rules, text, reason):
    outcome = cli("search", rules(f"{text}  h -> g"), "h", "z", "--max-steps", 5000)
    assert (outcome.status, outcome.out) == (3, "")
    assert reason in outcome.err
    assert "No sequence of up to 1 step leads" in outcome.err

from asfpy.kernel.moves import Move, replay
from tests.kernel.builders import accepted, refused, rules, system, table, term


@table(
    refused("a rule that is not allowed", allowed=False),
    refused("another result", end="s(s(0))"),
    refused("no such position", position=(0, 0, 0)),
    accepted("a condition holds", rule="f(x) = x when x = 0"),
    refused("a condition fails", rule="f(x) = x when x != 0"),
    accepted("an oriented condition", rule="f(x) = y when x = y", oriented=True),
    accepted("it binds a later reduct", rule="f(x) = y when a = y; a = 0", oriented=True),
    refused("it binds something else", rule="f(x) = y when s(x) = y", oriented=True),
    accepted("a built-in step", rule="", start="g(add(1, 1))", end="g(2)"),
    refused("a wrong sum", rule="", start="g(add(1, 1))", end="g(3)"),
    refused("the context changes", rule="", start="g(add(1, 1))", end="k(2)"),
    refused("no built-in operation", rule=""),
    accepted("a new variable is any term", rule="f(x) = y"),
    refused("but a condition must hold", rule="f(x) = y when x != 0"),
    refused("the left side must match", rule="g(x) = y"),
    refused("and so must the right", rule="f(x) = s(y)"),
)
def test_replay(
    rule="f(x) = x",
    start="s(f(0))",
    end="s(0)",
    position=(0,),
    allowed=True,
    oriented=False,
):
    used, *_ = rules(rule) or (None,)
    moves = (Move(used, position, term(end)),)
    reached = replay(system(rule, oriented=oriented), rules(rule) * allowed, term(start), moves)
    assert reached == term(end)

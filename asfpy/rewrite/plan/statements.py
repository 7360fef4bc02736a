"""The language of plans.

A routine is a tree of statements over registers, each assigned once. An operand is a register,
written as a `Var`, or a closed term that no rule can touch. A block that does not leave its
routine falls through to the statement after the branch that holds it: that is how a match fails.
The body of a loop falls through to its next round.
"""

from collections.abc import Iterator

import attrs

from asfpy.terms.signature import Symbol
from asfpy.terms.term import App, Term, Var


@attrs.frozen
class Load:
    target: Var
    source: Var
    index: int


@attrs.frozen
class Add:
    """Put `count` successors on a value or, if it is negative, take them off."""

    target: Var
    source: Term
    count: int


@attrs.frozen
class Build:
    target: Var
    symbol: Symbol
    args: tuple[Term, ...]


@attrs.frozen
class Call:
    """With `memo`, the result is looked up first and remembered afterwards."""

    target: Var
    routine: int
    args: tuple[Term, ...]
    memo: bool = False


@attrs.frozen
class Offer:
    """Let another worker make a call meanwhile. A `Claim` follows, last in first out."""

    call: Call


@attrs.frozen
class Claim:
    """Take the result of an offered call, or make the call now if nobody took the offer."""

    call: Call


@attrs.frozen
class Step:
    """A rule fires or, if not `counted`, is about to evaluate a condition.

    A limit names rule number `rule`. If a selector on its right side is written in line, the
    selector's rules take their steps in its name, each as `inlined`.
    """

    rule: int
    counted: bool = True
    inlined: int | None = None


@attrs.frozen
class Return:
    value: Term


@attrs.frozen
class Jump:
    """A call, then nothing but constructors around its result. The last gives the routine's.

    Only a routine's call to itself has such a `context`. The call's result is used once in it.
    """

    call: Call
    context: tuple[Add | Build, ...] = ()


@attrs.frozen
class Stride:
    """How one step changes the count of a parameter, as long as that is at least `least`."""

    parameter: Term
    least: int
    change: int


@attrs.frozen
class Leap:
    """Take the step just counted as often as the strides allow, and start the routine again.

    Each time puts `gain` successors on the result. If the strides do not allow it once, or an
    engine has to see every step, this falls through to the step itself.
    """

    strides: tuple[Stride, ...]
    gain: int


@attrs.frozen
class Switch:
    """Each case has an atom that the subject is, a symbol that it starts with, or a least number
    of successors. No two cases overlap."""

    subject: Var
    cases: tuple[tuple[App | Symbol | int, "Block"], ...]


@attrs.frozen
class If:
    """Run `body` if the equality of two values is as `equal` says."""

    left: Term
    right: Term
    equal: bool
    body: "Block"


@attrs.frozen
class Primitive:
    """If a built-in operation has a value on these arguments, count a step and return it."""

    symbol: Symbol
    args: tuple[Term, ...]


@attrs.frozen
class Compute:
    """One of `operations.py`, for an operator with laws."""

    target: Var
    operation: str
    operator: Symbol
    args: tuple[Term, ...]


@attrs.frozen
class Each(Compute):
    """Run `body` with each result of the operation, in a search for a match of rule `rule`."""

    rule: int
    body: "Block"


Statement = (
    Load
    | Add
    | Build
    | Call
    | Offer
    | Claim
    | Step
    | Return
    | Jump
    | Leap
    | Switch
    | If
    | Primitive
    | Compute
)
Block = list[Statement]


@attrs.frozen
class Routine:
    parameters: tuple[Var, ...]
    body: Block = attrs.Factory(list)


#: The number of the routine that each engine supplies: it evaluates a part of the input term.
FORCE = 0
#: The built-in operations that Python and C both write as an operator.
OPERATORS = {"add": "+", "subtract": "-", "multiply": "*", "equal": "=="}
OPERATORS |= {"less": "<", "at-most": "<=", "greater": ">", "at-least": ">="}


def branches(statement: Statement) -> list[Block]:
    if isinstance(statement, Switch):
        return [body for _, body in statement.cases]
    return [statement.body] if isinstance(statement, If | Each) else []


def walk(block: Block) -> Iterator[Statement]:
    """Every statement of a block, at any depth, in no particular order."""
    blocks = [block]
    while blocks:
        for statement in blocks.pop():
            yield statement
            blocks += branches(statement)


def call_of(statement: Statement) -> Call | None:
    if isinstance(statement, Jump | Claim):
        return statement.call
    return statement if isinstance(statement, Call) else None


def operands(statement: Statement) -> tuple[Term, ...]:
    """What a statement reads, but for what its branches and its context do."""
    match statement:
        case Load() | Add():
            return (statement.source,)
        case Build() | Call() | Primitive() | Compute():
            return statement.args
        case Offer() | Jump():
            return statement.call.args
        case Return():
            return (statement.value,)
        case Leap():
            return tuple([stride.parameter for stride in statement.strides])
        case Switch():
            return (statement.subject,)
        case If():
            return statement.left, statement.right
    return ()

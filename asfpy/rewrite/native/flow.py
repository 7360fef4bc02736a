"""What the C printer asks of a block: what it reads, where it may collect, and how it ends."""

from collections.abc import Iterator

from asfpy.rewrite.plan.planner import Planner
from asfpy.rewrite.plan.statements import (
    Block,
    Call,
    Claim,
    Each,
    Jump,
    Offer,
    Primitive,
    Return,
    Statement,
    Step,
    branches,
    call_of,
    operands,
    walk,
)
from asfpy.terms.term import Var


def reads(statement: Statement) -> Iterator[str]:
    """The registers that a statement or anything in it reads."""
    for inner in walk([statement]):
        for part in (inner, *(inner.context if isinstance(inner, Jump) else ())):
            yield from (x.name for x in operands(part) if isinstance(x, Var))
        if isinstance(inner, Claim):
            yield from offered(inner.call)


def offered(call: Call) -> list[str]:
    """Names for the mark and the arguments of an offer, which take slots side by side."""
    return [f"{call.target.name}_{i}" for i in range(len(call.args) + 1)]


def leaves(block: Block) -> bool:
    return isinstance(block[-1], Return | Jump)


def prepaid(block: Block) -> set[int]:
    """The identities of the first steps, if nothing but matching can come before them.

    Whichever is taken, it is counted on entry. That leaves a table where the results are constants.
    """
    found: set[int] = set()
    blocks = [block]
    while blocks:
        for statement in blocks.pop():
            if isinstance(statement, Primitive) or _is_counted(statement):
                found.add(id(statement))
            if _is_counted(statement):
                break
            if isinstance(statement, Call | Each | Offer):
                return set()
            blocks += branches(statement)
    return found


def _is_counted(statement: Statement) -> bool:
    return isinstance(statement, Step) and statement.counted


def disturbs(plan: Planner, block: Block) -> bool:
    """Whether a block may collect, and then fall through."""
    if leaves(block):
        return False
    return any(
        isinstance(statement, Each)
        or collects(plan, call_of(statement))
        or any(disturbs(plan, body) for body in branches(statement))
        for statement in block
    )


def allocates(plan: Planner, block: Block) -> bool:
    """Whether memory may be taken before the next call that can collect."""
    for statement in block:
        if collects(plan, call_of(statement)):
            return bool(isinstance(statement, Jump) and statement.context)
        if plan.allocates(statement) or any(allocates(plan, b) for b in branches(statement)):
            return True
    return not (block and leaves(block))


def collects(plan: Planner, call: Call | None) -> bool:
    return call is not None and (call.memo or call.routine not in plan.brief)

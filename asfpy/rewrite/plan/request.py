"""The term to evaluate, as a list of nodes in which equal subterms are one."""

from typing import NamedTuple, Protocol

from asfpy.rewrite.plan.layout import FIRST_SYMBOL, Layout
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.term import App, Chain, Term, Var, children, nodes

_NONE: frozenset[int] = frozenset()


class Plan(Protocol):
    """What a request needs of a `Planner`."""

    layout: Layout
    entries: dict[Symbol, int]
    lazy_entries: dict[Symbol, int]
    joins: dict[Symbol, int]


class Entrances:
    """Just that, to be kept without the routines."""

    def __init__(self, plan: Plan) -> None:
        self.layout, self.entries = plan.layout, plan.entries
        self.lazy_entries, self.joins = plan.lazy_entries, plan.joins


class Node(NamedTuple):
    """A symbol applied `times` times to earlier nodes. The last node of a list is the term."""

    #: A variable stands for a constant that no rule mentions.
    head: Symbol | Var
    times: int
    below: tuple[int, ...]
    #: Whether it is a normal form just as it stands.
    passive: bool
    #: The routine that rewrites it, if any, and the arguments which that takes as they are.
    routine: int | None
    waiting: frozenset[int]


def request(plan: Plan, term: Term, *, constant: bool = False) -> list[Node]:
    """A `constant` stays as it is: a pattern or a truth value may have rules, and be stuck."""
    found: list[Node] = []
    numbers: dict[object, int] = {}
    passives: set[int] = set()
    by_identity: dict[int, int] = {}

    def joined(operator: Symbol, parts: tuple[int, ...]) -> int:
        if len(parts) == 1:
            return parts[0]
        halves = tuple(
            [joined(operator, p) for p in (parts[: len(parts) // 2], parts[len(parts) // 2 :])]
        )
        found.append(Node(operator, 1, halves, False, plan.joins[operator], _NONE))
        return len(found) - 1

    for node in nodes(term):
        head = node.symbol if isinstance(node, App) else node
        times = node.count if isinstance(node, Chain) else 1
        below = tuple([by_identity[id(child)] for child in children(node)])
        if (key := (head, times, below)) in numbers:
            by_identity[id(node)] = numbers[key]
            continue
        routine, waiting = None, _NONE
        if isinstance(head, Symbol) and not constant:
            routine, lazy = plan.entries.get(head), plan.layout.waiting.get(head)
            if lazy and not passives.issuperset([below[i] for i in lazy]):
                routine, waiting = plan.lazy_entries[head], lazy
        passive = routine is None and passives.issuperset(below)
        if isinstance(head, Symbol) and head.has_laws and not constant:
            below, passive = (joined(head, below),), False
        if passive:
            passives.add(len(found))
        if routine is not None or constant or isinstance(head, Var) or not head.has_laws:
            found.append(Node(head, times, below, passive, routine, waiting))
        by_identity[id(node)] = numbers[key] = len(found) - 1
    return found


class Alphabet:
    """The numbers of a system's symbols, and of any others that one request brings."""

    def __init__(self, plan: Plan, term: list[Node]) -> None:
        self._known = plan.layout.numbers
        strangers = dict.fromkeys(
            node.head
            for node in term
            if node.head not in self._known
            and (isinstance(node.head, Var) or node.head.role is not Role.LITERAL)
        )
        extra = dict(enumerate(strangers, FIRST_SYMBOL + len(self._known)))
        self._strangers = {head: number for number, head in extra.items()}
        self.heads = plan.layout.heads | extra if extra else plan.layout.heads
        self._layout = plan.layout

    def ranks(self) -> list[int]:
        """By number, twice the place of a symbol in the order of terms. Only laws need any.

        It is one more for a symbol that comes before the successor of its sort.
        """
        return self._layout.ranks(self.heads) if self._strangers else self._layout.own_ranks

    def number(self, head: Symbol | Var) -> int:
        return self._strangers.get(head) or self._known[head]

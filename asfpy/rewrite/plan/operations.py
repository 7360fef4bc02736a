"""The operations on lists, bags and pairs that both engines supply, as terms of a plan.

An engine holds an application of an operator with laws as its elements in order: see `App`. Any
value of the sort counts as such a sequence. The unit is the empty one, or `NOTHING` if there is no
unit, and a value with another root has one element.

| `Compute` | Gives |
|---|---|
| `concatenate`, `merge`, `pair`, `sorted_pair` | The operator on two values, with no rule tried. |
| `length(v)`, `element(v, i)`, `slice(v, i, j)`, `without(v, i)` | As for any sequence. |
| `includes(v, w)`, `subtract(v, w)` | Whether the bag `w` is part of `v`, as 0 or 1; the rest. |
| `quotient(v, n)` | The largest bag that `v` holds `n` times. |
| `shift(i, j)`, `at_most(i, j)` | A sum and a comparison of indices. |
| `operand(v, way, i)` | Argument `i` of a pair, for one of its `ways`. |

| `Each` | Goes through |
|---|---|
| `indices(i, j)` | Those from `i` to `j`, both included. |
| `members(v, probe)` | The indices of the distinct elements of a bag that start as `probe` does. |
| `twins(v, depth)` | Those of the distinct elements that share a key with another. |
| `parts(v, least)` | The distinct parts of a bag with at least so many elements, smallest first. |
| `ways(v, last)` | 0 and 1 for the arguments as they stand and swapped, 2 and 3 for a unit. |

A *probe* is a value that is cut off by `NOTHING`, in preorder. The *key* of an element at a depth
is the roots down to there along first arguments, and all that lies below. Both pick neighbours in
the order of terms, so neither takes time in the size of the bag.
"""

from asfpy.terms.literal import literal
from asfpy.terms.signature import Literals, Sort, Symbol
from asfpy.terms.term import App, Term

INDEX = Sort("", literals=Literals.INTEGER)
NOTHING = App(Symbol("nothing", (), Sort("")))
#: A list or bag of more elements is a tree, which is built while running.
LONGEST_FLAT = 16
DEEPEST_KEY = 15

_NUMBERS = frozenset({"length", "includes", "shift", "at_most"})


def index(number: int) -> App:
    return literal(INDEX, number)


def operation(name: str, operator: Symbol, *args: Term) -> App:
    """No system has a symbol with an empty name."""
    sort = operator.arguments[0] if name == "operand" else operator.result
    sorts, sort = tuple([arg.sort for arg in args]), INDEX if name in _NUMBERS else sort
    return App(Symbol("", sorts, sort, operation=name, uses=(operator,)), args)


def is_operation(symbol: Symbol) -> bool:
    return not symbol.name and bool(symbol.operation)


def joined(operator: Symbol, *items: Term) -> Term:
    """By halves, so that the term is shallow and an element is copied few times."""
    items = tuple([item for item in items if item is not NOTHING])
    if len(items) < 2:
        return items[0]
    names = ("concatenate", "merge") if operator.assoc else ("pair", "sorted_pair")
    halves = items[: len(items) // 2], items[len(items) // 2 :]
    return operation(names[operator.comm], operator, *(joined(operator, *h) for h in halves))

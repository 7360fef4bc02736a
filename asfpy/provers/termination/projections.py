"""Finding the argument of each function that the subterm criterion needs. No solver is used."""

from collections.abc import Sequence

from asfpy.kernel.termination.dependency_pairs import Pair, Tick
from asfpy.kernel.termination.subterm_criterion import Projection, contains, is_larger
from asfpy.terms.signature import Symbol

_MOST_TRIES = 20_000

#: For two functions, the choices of arguments that all pairs between them allow, and for each
#: whether some pair then decreases.
_Allowed = dict[tuple[Symbol, Symbol], dict[tuple[int, int], bool]]


def find_projection(cycle: Sequence[Pair], tick: Tick) -> Projection | None:
    if any(pair.left.symbol.has_laws for pair in cycle):
        return None
    allowed = _allowed(cycle, tick)
    if not all(allowed.values()) or not any(any(c.values()) for c in allowed.values()):
        return None
    touching: dict[Symbol, list[tuple[Symbol, Symbol]]] = {}
    for edge in allowed:
        for symbol in edge:
            touching.setdefault(symbol, []).append(edge)
    functions = list(touching)
    stack: list[dict[Symbol, int]] = [{}]
    for _ in range(_MOST_TRIES):
        tick()
        if not stack:
            break
        chosen = stack.pop()
        if len(chosen) == len(functions):
            if any(choices[chosen[f], chosen[g]] for (f, g), choices in allowed.items()):
                return Projection(chosen)
            continue
        symbol = functions[len(chosen)]
        for index in reversed(range(symbol.arity)):
            more = chosen | {symbol: index}
            settled = [(f, g) for f, g in touching[symbol] if f in more and g in more]
            if all((more[f], more[g]) in allowed[f, g] for f, g in settled):
                stack.append(more)
    return None


def _allowed(cycle: Sequence[Pair], tick: Tick) -> _Allowed:
    allowed: _Allowed = {}
    for pair in cycle:
        tick()
        here = {
            (i, j): is_larger(whole, part)
            for i, whole in enumerate(pair.left.args)
            for j, part in enumerate(pair.right.args)
            if contains(whole, part)
        }
        edge = pair.left.symbol, pair.right.symbol
        so_far = allowed.get(edge, here)
        allowed[edge] = {c: strict or here[c] for c, strict in so_far.items() if c in here}
    return allowed

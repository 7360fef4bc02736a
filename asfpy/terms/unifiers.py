"""Unification modulo associativity and commutativity. No variable is taken to be a unit.

Two bags unify in the ways that a linear Diophantine equation has (Stickel 1981; Fortenbacher 1987).
Two lists do by cases on their first elements (Plotkin 1972). That need not end, since `a; x = x; a`
has endlessly many solutions, so the work is bounded.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from asfpy.terms.signature import Sort, Symbol
from asfpy.terms.structure import variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term, Var

#: Starts the name of a new variable. No source can hold it.
NEW = "\0new"
_MOST_WORK = 20_000
#: Lists that have been split so often are taken to go on for ever.
_MOST_SPLITS = 24

_Equations = list[tuple[Term, Term]]
_Vector = tuple[int, ...]


class TooManyUnifiers(Exception):
    """Those that were listed so far may not be all."""


def unifiers(left: Term, right: Term) -> Iterator[dict[Var, Term]]:
    """A complete set, which need not be minimal."""
    solver = _Solver({x.name for x in variables(left, right)})
    stack: list[tuple[_Equations, dict[Var, Term], int]] = [([(left, right)], {}, 0)]
    while stack:
        equations, solved, splits = stack.pop()
        if not equations:
            yield solved
            continue
        solver.work(splits)
        a, b = (substitute(side, solved) for side in equations[0])
        if isinstance(b, Var):
            a, b = b, a
        if a == b:
            stack.append((equations[1:], solved, splits))
        elif isinstance(a, Var):
            if a.sort is b.sort and a not in variables(b):
                solved = {x: substitute(t, {a: b}) for x, t in solved.items()} | {a: b}
                stack.append((equations[1:], solved, splits))
        elif isinstance(b, App) and a.symbol is b.symbol and not (a.closed and b.closed):
            splits += a.symbol.assoc and not a.symbol.comm
            cases = solver.cases(a.symbol, a.args, b.args)
            stack += [([*case, *equations[1:]], solved, splits) for case in cases][::-1]


class _Solver:
    def __init__(self, taken: set[str]) -> None:
        self._names = (name for i in itertools.count() if (name := f"{NEW}{i}") not in taken)
        self._work = 0

    def work(self, splits: int = 0) -> None:
        self._work += 1
        if self._work > _MOST_WORK or splits > _MOST_SPLITS:
            raise TooManyUnifiers

    def _fresh(self, sort: Sort) -> Var:
        return Var(next(self._names), sort)

    def cases(
        self, f: Symbol, ours: Sequence[Term], theirs: Sequence[Term]
    ) -> Iterator[_Equations]:
        if f.assoc:
            yield from (self._bags if f.comm else self._lists)(f, ours, theirs)
            return
        for others in (theirs, theirs[::-1]) if f.comm else (theirs,):
            yield list(zip(ours, others, strict=True))

    def _lists(
        self, f: Symbol, ours: Sequence[Term], theirs: Sequence[Term]
    ) -> Iterator[_Equations]:
        """The first elements are equal, or one is a variable that starts with the other."""
        (a, *rest), (b, *others) = ours, theirs
        yield [(a, b), (App(f, tuple(rest)), App(f, tuple(others)))]
        for x, start, after, remaining in (a, b, rest, others), (b, a, others, rest):
            if isinstance(x, Var) and x != start:
                more = self._fresh(x.sort)
                yield [
                    (x, App(f, (start, more))),
                    (App(f, (more, *after)), App(f, tuple(remaining))),
                ]

    def _bags(
        self, f: Symbol, ours: Sequence[Term], theirs: Sequence[Term]
    ) -> Iterator[_Equations]:
        """Each element is a sum of new variables, one for each of some minimal solutions."""
        surplus = Counter(ours)
        surplus.subtract(theirs)
        atoms = [atom for atom, count in surplus.items() if count]
        basis = self._basis([surplus[atom] for atom in atoms], atoms)
        parts = [self._fresh(f.result) for _ in basis]
        for chosen in self._covers(basis, atoms):
            sums = (
                tuple(parts[k] for k in chosen for _ in range(basis[k][i]))
                for i in range(len(atoms))
            )
            yield [(atom, App(f, some)) for atom, some in zip(atoms, sums, strict=True)]

    def _basis(self, coefficients: Sequence[int], atoms: Sequence[Term]) -> list[_Vector]:
        """The minimal solutions. One that is too light or too heavy grows on the other side."""
        places = range(len(atoms))
        basis: list[_Vector] = []
        frontier = [tuple(int(i == j) for j in places) for i in places if coefficients[i] > 0]
        while frontier:
            defects = {v: sum(map(int.__mul__, v, coefficients)) for v in frontier}
            basis += (v for v in defects if not defects[v])
            frontier = []
            for vector, i in itertools.product(defects, places):
                self.work()
                grown = (*vector[:i], vector[i] + 1, *vector[i + 1 :])
                is_new = not any(all(map(int.__le__, known, grown)) for known in basis)
                if defects[vector] * coefficients[i] < 0 and is_new and _fits(grown, atoms):
                    frontier.append(grown)
        return basis

    def _covers(self, basis: Sequence[_Vector], atoms: Sequence[Term]) -> Iterator[list[int]]:
        """The sets of solutions that give each atom something, and an application just one."""
        stack: list[tuple[list[int], _Vector, int]] = [([], (0,) * len(atoms), 0)]
        while stack:
            self.work()
            chosen, sums, k = stack.pop()
            if not all(n or any(v[i] for v in basis[k:]) for i, n in enumerate(sums)):
                continue
            if k == len(basis):
                yield chosen
                continue
            more = tuple(map(int.__add__, sums, basis[k]))
            if all(n < 2 or isinstance(atom, Var) for n, atom in zip(more, atoms, strict=True)):
                stack.append(([*chosen, k], more, k + 1))
            stack.append((chosen, sums, k + 1))


def _fits(vector: _Vector, atoms: Sequence[Term]) -> bool:
    """An application is one element, and is equal to no other that has another root."""
    taken = [
        (n, atom.symbol)
        for n, atom in zip(vector, atoms, strict=True)
        if n and isinstance(atom, App)
    ]
    return all(n == 1 and root is taken[0][1] for n, root in taken)

"""Critical pairs: the most general terms that two rules rewrite in ways that interfere."""

import itertools
from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Set

import attrs

from asfpy.terms.laws import Extended, extensions, heads, holds_laws, unit_instances
from asfpy.terms.path_index import PathIndex
from asfpy.terms.rule import Condition, Rule, free_variables
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import Position, replace_at, size, subterm_at, variables
from asfpy.terms.substitution import Substitution, substitute
from asfpy.terms.term import App, Chain, Term, Var, children, elements, nodes
from asfpy.terms.unification import unify
from asfpy.terms.unifiers import NEW, TooManyUnifiers, unifiers

_MOST_VARIANTS = 1_100


@attrs.frozen
class CriticalPair:
    """`outer` rewrites `peak` at the root to `outer_end`, and `inner` at `position` to `inner_end`.

    `conditions` are those of both rules, `outer`'s first, as they apply to the peak. With laws,
    `position` is in the left side of `outer`, and the peak may have its elements elsewhere.
    """

    peak: Term
    outer: Rule
    inner: Rule
    position: Position
    outer_end: Term
    inner_end: Term
    conditions: tuple[Condition, ...] = ()
    #: False if it stands for overlaps that were too many to list. It has no conditions, and
    #: `inner_end` is a new variable unless it is the same in all of them.
    is_real: bool = True

    @property
    def trivial(self) -> bool:
        return self.outer_end == self.inner_end


def critical_pairs(
    rules: Iterable[Rule], *, focus: Collection[Rule] | None = None
) -> Iterator[CriticalPair]:
    """Every critical pair, or with `focus` those in which one of its rules takes part.

    An overlap at the root comes once, with the earlier rule as `outer`. A rule overlaps itself at
    the root only if it has `free_variables`. For built-in operations, see `builtin_overlaps`.
    A default applies only where nothing but another default does, so it has few pairs.
    A left side with laws overlaps itself, and has a pair for each unifier of each extension,
    unless the two redexes then share no element.
    """
    numbered = list(enumerate(rules))
    wanted = None if focus is None else set(focus)
    everything = PathIndex((rule.left, (i, rule)) for i, rule in numbered)
    focused = PathIndex((r.left, (i, r)) for i, r in numbered if wanted and r in wanted)
    defined = {rule.left.symbol for _, rule in numbered}
    lawful = {i for i, rule in numbered if holds_laws(rule.left)}
    for i, outer in numbered:
        index = everything if wanted is None or outer in wanted else focused
        taken = variables(*outer.terms)
        renamed: dict[int, Rule] = {}
        for position, subterm in applications(outer.left, defined):
            for j, inner in index.unifying(subterm):
                if outer.default if position else outer.default != inner.default:
                    continue
                if i in lawful or j in lawful:
                    if position or i <= j:
                        renamed[j] = renamed.get(j) or rename_apart(inner, taken)
                        yield from _overlaps_modulo(outer, inner, renamed[j], position)
                elif position or i < j or (i == j and free_variables(outer)):
                    renamed[j] = renamed.get(j) or rename_apart(inner, taken)
                    if (unifier := unify(renamed[j].left, subterm)) is not None:
                        yield _overlap(outer, inner, renamed[j], position, unifier)


def _overlap(
    outer: Rule, inner: Rule, renamed: Rule, position: Position, unifier: Substitution
) -> CriticalPair:
    def instance(term: Term) -> Term:
        return substitute(term, unifier)

    peak = instance(outer.left)
    inner_end = replace_at(peak, position, instance(renamed.right))
    conditions = tuple(c.map(instance) for c in outer.conditions + renamed.conditions)
    return CriticalPair(peak, outer, inner, position, instance(outer.right), inner_end, conditions)


def _overlaps_modulo(
    outer: Rule, inner: Rule, renamed: Rule, position: Position
) -> Iterator[CriticalPair]:
    f, part = renamed.left.symbol, subterm_at(outer.left, position)
    if not (isinstance(part, App) and part.symbol is f):
        return
    own = variables(*outer.terms, *renamed.terms)
    ours = list(extensions(outer, own))[: 1 if position else None]
    theirs = extensions(renamed, (*own, *variables(ours[-1].left)))
    hole = Var(NEW, part.sort)
    around = replace_at(outer.left, position, hole)
    signs = [c.positive for c in outer.conditions + renamed.conditions]
    is_self = outer is inner and not position
    found: dict[object, CriticalPair] = {}
    try:
        for a, b in itertools.product(ours, theirs):
            if not f.comm and ((a.before and b.before) or (a.after and b.after)):
                continue  # What both leave at one end of a list is context.
            ends = a.right, substitute(around, {hole: b.right})
            sides = (a.left, *ends, *outer.terms[1:-1], *renamed.terms[1:-1])
            present = {a.before, a.after, b.before, b.after}
            for unifier in _unifiers_with_units(part if position else a.left, b.left, present):
                if not position and (
                    _lies_in(a, renamed.left, unifier) or _lies_in(b, outer.left, unifier)
                ):
                    continue
                peak, *rest = _readable([substitute(term, unifier) for term in sides], own)
                conditions = tuple(map(Condition, rest[2::2], rest[3::2], signs))
                pair = CriticalPair(peak, outer, inner, position, rest[0], rest[1], conditions)
                # One step, found twice, is no overlap. In a list, another part is another step.
                if not (is_self and pair.trivial and (f.comm or present == {None})):
                    found.setdefault((peak, frozenset(rest[:2]), conditions), pair)
    except TooManyUnifiers:
        is_fixed = inner.right.closed and not (position or f.assoc)
        end = inner.right if is_fixed else Var(NEW, outer.left.sort)
        if not (is_self and is_fixed):
            yield CriticalPair(outer.left, outer, inner, position, outer.right, end, (), False)
    yield from sorted(found.values(), key=lambda pair: size(pair.peak))


def _lies_in(extended: Extended, other: App, unifier: Substitution) -> bool:
    """Whether another redex is all in the rest of a bag, or in what goes before in a list."""
    f = other.symbol
    if (spare := extended.after if f.comm else extended.before) is None:
        return False
    room, redex = (Counter(elements(f, substitute(t, unifier))) for t in (spare, other))
    return redex <= room if f.comm else redex.total() <= room.total()


def _unifiers_with_units(left: App, right: App, present: Set[Var | None]) -> Iterator[Substitution]:
    """Those that leave both roots. The variables that are units, if not `present`, vanish first."""
    ways = (itertools.islice(unit_instances(side), _MOST_VARIANTS + 1) for side in (left, right))
    for count, (ours, theirs) in enumerate(itertools.product(*ways)):
        if count >= _MOST_VARIANTS:
            raise TooManyUnifiers
        sides = substitute(left, ours), substitute(right, theirs)
        is_rooted = all(isinstance(t, App) and t.symbol is left.symbol for t in sides)
        if is_rooted and present.isdisjoint(ours | theirs):
            yield from (unifier | ours | theirs for unifier in unifiers(*sides))


def _readable(terms: list[Term], own: Collection[Var]) -> list[Term]:
    """With the made-up variables numbered in order, which makes many pairs the same."""
    taken = {x.name for x in own}
    names = (name for i in itertools.count(1) if (name := f"z{i}") not in taken)
    renaming = {x: Var(next(names), x.sort) for x in variables(*terms) if x not in own}
    return [substitute(term, renaming) for term in terms]


def applications(term: Term, roots: Container[Symbol]) -> Iterator[tuple[Position, App]]:
    """The subterms that start with one of `roots`, and their positions, in preorder."""
    holding: set[int] = set()

    def holds_one(node: App) -> bool:
        return node.symbol in roots or any(id(child) in holding for child in children(node))

    def look_ahead(part: Term) -> None:
        for node in nodes(part):
            if isinstance(node, App) and holds_one(node):
                holding.add(id(node))

    look_ahead(term)  # It keeps the walk out of long numerals.
    stack: list[tuple[Position, Term]] = [((), term)]
    while stack:
        position, node = stack.pop()
        if isinstance(node, App) and holds_one(node):
            if node.symbol in roots:
                yield position, node
            if isinstance(node, Chain) and not isinstance(node.args[0], Chain):
                # Its last levels unfold into new nodes.
                look_ahead(node.args[0])
            stack += [((*position, i), arg) for i, arg in enumerate(node.args)][::-1]


def rename_apart(rule: Rule, taken: Iterable[Var]) -> Rule:
    """The rule with primes on those variables whose name is taken."""
    clashing = {x.name for x in taken}
    own = variables(*rule.terms)
    used = clashing | {x.name for x in own}
    renaming = {}
    for x in own:
        if x.name in clashing:
            name = x.name
            while name in used:
                name += "'"
            used.add(name)
            renaming[x] = Var(name, x.sort)
    return rule.map(lambda term: substitute(term, renaming)) if renaming else rule


def builtin_overlaps(rules: Iterable[Rule]) -> Iterator[tuple[Rule, App]]:
    """The parts of left sides that a built-in operation rewrites too, for some literals."""

    def may_be_literal(pattern: Term) -> bool:
        return (roots := heads(pattern)) is None or any(f.role is Role.LITERAL for f in roots)

    for rule in rules:
        for node in nodes(rule.left):
            if (
                isinstance(node, App)
                and node.symbol.role is Role.PRIMITIVE
                and all(map(may_be_literal, children(node)))
            ):
                yield rule, node

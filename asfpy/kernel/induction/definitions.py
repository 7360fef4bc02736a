"""Admitting functions: that their equations have a model, and that their calls are safe."""

from collections.abc import Iterator, Mapping, Sequence

import attrs

from asfpy.kernel.certificates import InvalidCertificate, require
from asfpy.kernel.coverage.values import holders
from asfpy.kernel.induction.arithmetic import is_integer
from asfpy.kernel.induction.execution import Execution, overlapping
from asfpy.kernel.induction.goals import NO, YES, Goal
from asfpy.kernel.induction.proofs import Proof, validate_proof
from asfpy.kernel.induction.theory import Domain, Path, Theory, advance, genuine
from asfpy.kernel.termination.recursion import Descent, recursive_groups, validate_descent
from asfpy.terms.axiom import Axiom
from asfpy.terms.calls import reachable_symbols, rules_for, sorts_holding, symbols_in
from asfpy.terms.laws import holds_laws
from asfpy.terms.literal import literal
from asfpy.terms.rule import Rule, free_variables, patterns
from asfpy.terms.signature import Role, Symbol
from asfpy.terms.structure import general, symbols, variables
from asfpy.terms.substitution import substitute
from asfpy.terms.term import App, Term


@attrs.frozen
class Measure:
    """Integers over the `general` arguments of each head. They are compared in turn.

    `levels` has, for each call of each path, the first that falls. It is not negative before.
    """

    terms: Mapping[Symbol, tuple[Term, ...]]
    levels: tuple[int, ...]


@attrs.frozen
class Definition:
    """Functions that call each other, with one of the `heads` in each cycle of their calls."""

    group: tuple[Symbol, ...]
    heads: tuple[Symbol, ...]
    #: None if there is no recursion.
    ending: Descent | Measure | None
    #: What was known when their paths were followed.
    theory: Theory


def calls_of(
    theory: Theory, heads: Sequence[Symbol]
) -> tuple[dict[Symbol, list[Path]], list[Goal]]:
    """The paths of each head, and the goals under which none is stuck."""
    execution = Execution(theory, heads)
    return {f: execution.of_call(general(f)) for f in heads}, execution.owed


def each_call(paths: Mapping[Symbol, list[Path]]) -> Iterator[tuple[Symbol, Path, App]]:
    return ((f, path, call) for f in paths for path in paths[f] for call in path.calls)


def decrease(
    theory: Theory, path: Path, before: Term, call: App, after: Term, *, strict: bool
) -> list[Goal]:
    """That a measure falls in a call, and has a floor, or else that it does not rise."""
    arguments = dict(zip(variables(general(call.symbol)), call.args, strict=True))
    pairs = [("less" if strict else "at-most", substitute(after, arguments), before)]
    pairs += [("at-most", literal(before.sort, 0), before)] * strict
    claims = (theory.domain.operation(*pair, answers=(YES.symbol, NO.symbol)) for pair in pairs)
    return [Goal(claim, YES, path.conditions, (), path.normal) for claim in claims]


def with_definition(theory: Theory, definition: Definition, proofs: Sequence[Proof]) -> Theory:
    """The heads are total if no path is stuck, and no chain of their calls is endless.

    By induction along the calls, evaluation then gives a value. Until then a head counts as an
    unknown function, so nothing is assumed of it but what its calls are seen to give.
    """
    group, heads, ending = definition.group, definition.heads, definition.ending
    require(set(heads) <= set(group) and heads, "a head is not of the group")
    theory.domain.require_well_formed(*map(general, group))
    require(genuine(theory).extends(definition.theory), "it uses what is not yet known")
    paths, owed = calls_of(definition.theory, heads)
    calls = list(each_call(paths))
    if isinstance(ending, Descent):
        require(set(group) <= set(ending.functions), "the proof is of other functions")
        others = set(symbols_in(rules_for(theory.system, group))) - set(group)
        require(
            set(heads).isdisjoint(reachable_symbols(theory.system, others)), "a call comes back"
        )
        spelt_out = (*ending.functions, *ending.known)
        require(theory.domain.waiting.keys().isdisjoint(spelt_out), "evaluation is not innermost")
        validate_descent(theory.system, ending)
    elif ending is None:
        require(not calls, "the recursion may not end")
    else:
        owed += _falls(theory, ending, calls)
    _validate_each(theory, owed, proofs)
    alone = {heads[0]: tuple(paths[heads[0]])} if calls and len(heads) == 1 else {}
    theory = advance(theory, total=theory.total | set(heads), paths={**theory.paths, **alone})
    return _defined(theory, heads, frozenset(group) if calls else frozenset())


def _falls(
    theory: Theory, measure: Measure, calls: Sequence[tuple[Symbol, Path, App]]
) -> Iterator[Goal]:
    require(len(measure.levels) == len(calls), "a call is left out")
    for f, terms in measure.terms.items():
        theory.domain.require_well_formed(*terms)
        require(set(variables(*terms)) <= set(general(f).args), "a measure has a new variable")
        is_plain = all(is_integer(t) and t.sort not in theory.domain.constructors for t in terms)
        require(is_plain, "a measure is no integer")
    for (f, path, call), level in zip(calls, measure.levels, strict=True):
        before, after = (measure.terms.get(g, ()) for g in (f, call.symbol))
        require(0 <= level < min(len(before), len(after)), "a measure is missing")
        for i in range(level + 1):
            yield from decrease(theory, path, before[i], call, after[i], strict=i == level)


def with_helper(theory: Theory, f: Symbol, group: Sequence[Symbol] = ()) -> Theory:
    """A function that calls only total and defined ones is defined, though it may be stuck.

    `group` has those that it is unfolded with.
    """
    require(f in theory.system.rules_of, "there is nothing to define")
    # If it were stuck on all arguments, its sort might have no value after all.
    require(f not in theory.domain.values, f"the constructor {f} may be stuck")
    called = symbols(*(term for rule in theory.system.rules_of[f] for term in rule.terms[1:]))
    known = (
        g in theory.defined or g in theory.total or g not in theory.system.rules_of for g in called
    )
    require(all(known), f"{f} may not end")
    theory.domain.require_well_formed(general(f))
    calls_of(theory, [f])  # It refuses the rules that are out of scope.
    return _defined(theory, [f], frozenset(group))


def _defined(theory: Theory, functions: Sequence[Symbol], group: frozenset[Symbol]) -> Theory:
    system = theory.system
    require((theory.defined | theory.trusted).isdisjoint(functions), "it is defined twice")

    def is_plain(rule: Rule) -> bool:
        """A pattern with another symbol matches no value, yet it stands for one in the model."""
        matched = symbols(*rule.left.args)
        fits = all(f in theory.domain.values or f.role is Role.LITERAL for f in matched)
        return fits and not rule.default

    plain = set(filter(is_plain, rules_for(system, functions)))
    plain -= set(overlapping(theory, functions))
    is_trusted = not theory.trusted.isdisjoint(symbols_in(rules_for(system, {*functions, *group})))
    return advance(
        theory,
        defined=theory.defined | set(functions),
        trusted=theory.trusted | set(functions) if is_trusted else theory.trusted,
        equations=theory.equations | plain,
        groups={**theory.groups, **dict.fromkeys(functions if group else (), group)},
    )


def law_of(rule: Rule) -> Axiom:
    return Axiom(rule.left, rule.right, rule.conditions)


def safety(theory: Theory, law: Axiom) -> list[Goal]:
    """The goals under which the terms of a law are safe."""
    execution = Execution(theory)
    execution.of_law(law)
    return execution.owed


def with_safety(theory: Theory, law: Axiom, proofs: Sequence[Proof]) -> Theory:
    _validate_each(theory, safety(theory, law), proofs)
    return advance(theory, safe=theory.safe | {law})


def validate_law(theory: Theory, law: Axiom) -> None:
    require(law in genuine(theory).lemmas and law in theory.safe, "the law is no safe lemma")


def _validate_each(theory: Theory, goals: Sequence[Goal], proofs: Sequence[Proof]) -> None:
    require(len(proofs) == len(goals), "a goal is left open")
    for goal, proof in zip(goals, proofs, strict=True):
        validate_proof(theory, goal, proof)


def with_equation(theory: Theory, rule: Rule) -> Theory:
    """A rule that evaluation may pass over holds all the same, if it is a safe lemma."""
    require(rule.left.symbol in theory.defined and not rule.default, "it is no such rule")
    validate_law(theory, law_of(rule))
    return advance(theory, equations=theory.equations | {rule})


def unsettled(theory: Theory, functions: Sequence[Symbol]) -> list[Rule]:
    """The rules of defined functions that are not known to agree with evaluation."""
    own = [f for f in functions if f in theory.defined]
    return [rule for rule in overlapping(theory, own) if rule not in theory.equations]


def meeting_representations(domain: Domain) -> set[Symbol]:
    """The functions that take one, or that match on a function which does."""
    inner = holders(domain.system, domain.values)
    lefts = (rule.left for rule in domain.system.rules if inner)
    return inner | {left.symbol for left in lefts if not inner.isdisjoint(symbols(left))}


def answered_for(theory: Theory) -> set[Symbol]:
    """An import says nothing of the terms of a representation that no closed term reaches.

    It comes too late for a helper. The model has given a value to each stuck call in its rules, and
    may so differ from a result that the import reaches by a default or a negative condition.
    """
    domain, roles = theory.domain, (Role.FUNCTION, Role.CONSTRUCTOR)
    shown = {f for other in domain.layer.imports for f in other.visible if f.role in roles}
    barred = meeting_representations(domain) | domain.system.partial
    return shown - barred - theory.borrowed - (theory.defined - theory.total)


def with_trust(theory: Theory, functions: Sequence[Symbol]) -> Theory:
    """Take an import at its word: some visible functions are total, and their equations hold.

    Whoever draws a conclusion from such a theory must show that the imports are semicomplete and
    settled.
    """
    system = theory.system
    require(answered_for(theory).issuperset(functions), "no import answers for it")
    later = advance(
        theory,
        total=theory.total.union(functions),
        borrowed=theory.borrowed.union(functions),
        trusted=theory.trusted.union(f for f in functions if f not in theory.total),
    )

    def holds(rule: Rule) -> bool:
        tested = reachable_symbols(system, symbols(*rule.terms[1:-1]))
        in_conditions = patterns(rule)[len(rule.left.args) :]
        is_plain = not (rule.default or free_variables(rule) or holds_laws(*in_conditions))
        return is_plain and later.trusted.isdisjoint(tested) and _is_safe(later, law_of(rule))

    def is_last_resort(rule: Rule) -> bool:
        """A step takes it on all values that no other left side matches."""
        f, args = rule.left.symbol, rule.left.args
        is_alone = [other for other in system.rules_of[f] if other.default] == [rule]
        is_general = variables(*args) == args and not (rule.conditions or free_variables(rule))
        return is_alone and is_general and not f.has_laws and _is_safe(later, law_of(rule))

    own = rules_for(system, functions)
    defaults = {rule.left.symbol: rule for rule in filter(is_last_resort, own)}
    groups = {f: frozenset(g) for g in recursive_groups(system, functions) for f in g}
    return advance(
        later,
        equations=theory.equations.union(filter(holds, own)),
        defaults={**theory.defaults, **defaults},
        groups={**theory.groups, **groups},
    )


def _is_safe(theory: Theory, law: Axiom) -> bool:
    try:
        return not safety(theory, law)
    except InvalidCertificate:
        return False


def with_axioms(theory: Theory) -> Theory:
    """The axioms of the parameters hold, where their terms are safe and their values are ours."""
    domain, hidden = theory.domain, theory.system.hidden
    is_shown = all(f not in hidden or f.result in hidden for f in domain.values)
    private = sorts_holding(domain.values & hidden, domain.values)

    def is_usable(axiom: Axiom) -> bool:
        sorts = {x.sort for x in variables(*axiom.terms)}
        is_open = all(domain.is_open(s) and s not in domain.constructors for s in sorts)
        return (is_open or (is_shown and sorts.isdisjoint(private))) and _is_safe(theory, axiom)

    stated = (axiom.bare for axiom in theory.system.axioms)
    return advance(theory, lemmas=theory.lemmas.union(filter(is_usable, stated)))

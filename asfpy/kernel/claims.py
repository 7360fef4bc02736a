"""What a fact can say. The thirteen properties are those of docs/checks.md.

A *step* applies any rule at any position where its conditions hold. They are decided by
evaluation, and one whose evaluation never ends counts as an endless reduction. A default
applies only to a call on normal forms to which no other rule but a default applies. Terms that
differ by the laws of their operators are one, and each match modulo those gives a step.

*Closed terms* are over the visible declared functions, with tuples, literals and the abstract
values of parameter sorts. They hold no `if` and no spread tuple, which only rules bring in, and no
built-in operation that is stuck on literals. A *result* is a normal form with no partial function
and no hidden one, unless that is a constructor of a visible sort. The claims that ask for a result
or for an end speak only of *total* closed terms, which hold no partial function.

A parameter function gives some value once its arguments are values. A proof holds for every
choice that satisfies the axioms. A refutation holds for one, that agrees with the equations too.
"""

import enum


class Claim(enum.StrEnum):
    # About a flat system.
    REGULAR = "regular"
    TERMINATING = "terminating"
    CONFLUENT = "confluent"
    WEAKLY_NORMALISING = "weakly-normalising"
    STRONGLY_NORMALISING = "strongly-normalising"
    GROUND_CONFLUENT = "ground-confluent"
    SEMICOMPLETE = "semicomplete"
    COMPLETE = "complete"
    #: The rules are left-linear, and wherever two overlap they give the same term.
    TRIVIAL_OVERLAPS = "only trivial overlaps"
    #: Likewise, and they have no conditions.
    WEAKLY_ORTHOGONAL = "weakly orthogonal"
    #: Likewise, and they overlap only at the root.
    ALMOST_ORTHOGONAL = "almost orthogonal"
    #: Rules overlap only at the root, with one result or with conditions that exclude each other.
    EXCLUSIVE_OVERLAPS = "only exclusive overlaps"
    #: No total closed term has an endless reduction.
    FINITE = "no endless reduction"
    #: Every innermost reduction of a total closed term ends, in a result.
    EVALUATES = "evaluates"
    #: The *values* are the irreducible closed terms over the fact's symbols. Any other visible
    #: function that is not partial is reducible on them, and the result of a closed term is one.
    VALUES = "values"
    #: The system is semicomplete, and no step changes the normal form of a reduct of a closed
    #: term, even after an importer has put terms of its own in place of values. Of the functions
    #: with rules, only the fact's symbols may have junk as an argument: see `coverage/junk.py`.
    #: Overlaps that hold a hidden function do no harm on values, even if no closed term gets there.
    SOUND = "sound"
    #: No two closed normal forms are convertible.
    SEPARATED = "separated"

    # About a `Layer`.
    #: No endless chain of fresh calls has normal arguments, however they were reduced.
    RECURSION_ENDS = "recursion ends"
    #: Likewise, but for the functions that only partial ones call.
    TOTAL_RECURSION_ENDS = "recursion of total functions ends"
    #: `VALUES` holds, the imports have the same values here, every call in a fresh rule within
    #: reach is a value or reducible on values, and conditions use only imports that evaluate.
    COVERED = "covered"

    # About an `Extension`. A proof may suppose the imports semicomplete, or for the last two
    # complete.
    SUFFICIENTLY_COMPLETE = "sufficiently-complete"
    CONSERVATIVE = "conservative"
    NORMAL_EXTENSION = "normal-extension"
    STRONGLY_NORMAL_EXTENSION = "strongly-normal-extension"
    #: No visible function has an endless reduction on normal forms.
    FINITE_CALLS = "no endless call"
    #: The axioms that its bindings owe hold for all values. It supposes nothing of the imports.
    AXIOMS = "axioms"

    #: About a `Law`. For all values of constructors that meet its conditions, its sides have one
    #: and the same normal form. Of a representation, visible functions must build the values.
    LAW = "law"


#: The claims that are defined as two others together.
PARTS = {
    Claim.STRONGLY_NORMALISING: (Claim.FINITE, Claim.WEAKLY_NORMALISING),
    Claim.SEMICOMPLETE: (Claim.WEAKLY_NORMALISING, Claim.GROUND_CONFLUENT),
    Claim.COMPLETE: (Claim.STRONGLY_NORMALISING, Claim.GROUND_CONFLUENT),
    Claim.NORMAL_EXTENSION: (Claim.SUFFICIENTLY_COMPLETE, Claim.CONSERVATIVE),
    Claim.STRONGLY_NORMAL_EXTENSION: (Claim.NORMAL_EXTENSION, Claim.FINITE_CALLS),
}

ABOUT_EXTENSIONS = frozenset(
    {
        Claim.AXIOMS,
        Claim.STRONGLY_NORMAL_EXTENSION,
        *PARTS[Claim.STRONGLY_NORMAL_EXTENSION],
        *PARTS[Claim.NORMAL_EXTENSION],
    }
)

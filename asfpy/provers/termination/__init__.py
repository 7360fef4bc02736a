"""Proving termination with dependency pairs or weights, and refuting it with a loop."""

from asfpy.provers.termination.prover import prove_termination
from asfpy.provers.termination.recursion import by_any_means, by_subterms
from asfpy.provers.termination.unfolding import find_loop, loops

__all__ = ["by_any_means", "by_subterms", "find_loop", "loops", "prove_termination"]

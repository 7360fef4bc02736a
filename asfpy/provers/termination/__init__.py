"""Proving termination with dependency pairs or weights, and refuting it with a loop."""

from asfpy.provers.termination.prover import prove_termination
from asfpy.provers.termination.unfolding import find_loop, loops

__all__ = ["find_loop", "loops", "prove_termination"]

"""Proving termination with dependency pairs or weights, and refuting it with a loop."""

from asfpy.checks.termination.prover import prove_termination
from asfpy.checks.termination.unfolding import find_loop, loops
from asfpy.checks.termination.weights import verify_weights

__all__ = ["find_loop", "loops", "prove_termination", "verify_weights"]

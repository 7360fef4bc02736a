"""Proof by a separating model: verifying a module's `model`, and that it tells numerals apart."""

from asfpy.checks.model.identities import BrokenModel, verify_model
from asfpy.checks.model.separation import prove_separating

__all__ = ["BrokenModel", "prove_separating", "verify_model"]

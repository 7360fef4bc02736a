"""Proofs of confluence and counterexamples to it, and their validation."""

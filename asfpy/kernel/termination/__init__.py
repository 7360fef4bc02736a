"""Proofs of termination and loops, and their validation."""

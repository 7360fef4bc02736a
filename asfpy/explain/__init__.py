"""Proofs and witnesses, put into words."""

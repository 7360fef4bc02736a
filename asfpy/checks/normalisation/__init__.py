"""Condition (i), and weak and strong normalisation."""

"""Condition (ii), and ground confluence."""

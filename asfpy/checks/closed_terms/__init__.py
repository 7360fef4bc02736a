"""Closed normal forms: their automaton, enumerating them, and testing on them."""

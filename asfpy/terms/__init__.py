"""Sorts, symbols, terms, rules and the flat system; substitution, matching, unification."""

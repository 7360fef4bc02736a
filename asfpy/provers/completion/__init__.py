"""Knuth-Bendix completion, and the orders that direct it."""

"""Which closed terms are irreducible, and the least one that is stuck."""

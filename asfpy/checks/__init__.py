"""Provers, the checker of their evidence, verdicts, and the walk over the import graph."""

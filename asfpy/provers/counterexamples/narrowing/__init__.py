"""Lazy narrowing: finding values that meet conditions, by refining only what evaluation needs."""

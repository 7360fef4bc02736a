"""Searches on a flat system. They know nothing of modules, and may be wrong."""

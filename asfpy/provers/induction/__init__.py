"""Proofs by induction, in the logic of `kernel/induction/`. Start reading at `search.py`."""

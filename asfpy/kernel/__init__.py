"""What must be right for a verdict to be right, and nothing else.

`claims.py` says what can be claimed, and `rules/` has every way to make a fact of a claim. The
other files check the certificates that those rules take.
"""

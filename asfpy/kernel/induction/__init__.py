"""A logic of closed terms, with induction and linear arithmetic.

Its model has the *values*: the irreducible closed terms over some constructors, with literals and
abstract values. A function is read as what evaluation gives on values. Where that is stuck, or not
yet known to end, it gives some value that nothing here knows. So every term has a value in the
model, and a term is *safe* if evaluation really gives that value.

`theory.py` says what is known, `definitions.py` and `proofs.py` are the only ways to know more.
"""

"""Every way to make a fact. A rule's docstring is its theorem, and its code checks the hypotheses.

A parameter called `imports` takes one premise for each import of the layer, in order.
"""

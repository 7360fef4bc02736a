"""The evaluation plan: what the Python and C back ends both print."""

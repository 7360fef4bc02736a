"""The reference stepper; the evaluation plan; its Python and C back ends."""

"""The Python engine: the plan, printed as Python and run in this process."""

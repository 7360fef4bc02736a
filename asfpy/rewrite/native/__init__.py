"""The native engine: the plan, printed as C and run in a process of its own."""

"""Reading modules: their sections, equations and schemes."""

"""An interpreter and checker for modular algebraic specifications in the style of ASF."""

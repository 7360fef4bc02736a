"""Reading and printing terms in the notation that a signature defines."""

"""Source text, places in it, and the errors that point at them."""

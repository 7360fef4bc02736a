"""That some equation applies to each case of a function."""

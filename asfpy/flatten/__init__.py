"""Finding modules; binding, renaming, hiding and merging them into one flat system."""

"""ARI, TRS, REC, Maude and flat ASF, to and from the flat system."""

"""Work and time limits, process pools and the cache folder."""

"""Work and time limits, threads, process pools and the cache folder."""

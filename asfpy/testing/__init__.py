"""Running `tests` sections; the pytest plug-in."""

"""How much time a search has left."""

import time


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    @property
    def expired(self) -> bool:
        return time.monotonic() >= self._end

    def shorten(self, seconds: float) -> None:
        """Leave at most so much time."""
        self._end = min(self._end, time.monotonic() + seconds)

    def share(self, fraction: float, at_most: float = float("inf")) -> "Deadline":
        """A deadline for one technique, so that those after it get their turn."""
        return Deadline(min(self.remaining * fraction, at_most))

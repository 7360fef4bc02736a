"""Stopping a search from deep inside it."""

from asfpy.checks.deadline import Deadline
from asfpy.checks.evidence.dependency_pairs import Tick


class OutOfTime(Exception):
    pass


def ticker(deadline: Deadline) -> Tick:
    def tick() -> None:
        if deadline.expired:
            raise OutOfTime

    return tick

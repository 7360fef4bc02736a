"""The REPL's commands on how terms are evaluated. With no argument, each shows its setting."""

import argparse
from collections.abc import Callable, Collection
from typing import Any

import attrs

from asfpy.cli.options import natural, positive, seconds
from asfpy.cli.repl.session import Session, UsageError
from asfpy.rewrite.engine import ENGINES
from asfpy.rewrite.limits import Limits
from asfpy.rewrite.reference import Strategy

STRATEGIES = tuple(strategy.value for strategy in Strategy)
LIMITS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "steps": ("max_steps", natural),
    "seconds": ("timeout", seconds),
    "memory": ("max_memory", positive),
}


def _choose(kind: str, text: str, choices: Collection[str]) -> str:
    found = [choice for choice in choices if choice.startswith(text.strip())]
    if len(found) != 1:
        raise UsageError(
            f"unknown {kind} `{text.strip()}`", hint=f"Choose from {', '.join(choices)}."
        )
    return found[0]


def strategy(session: Session, text: str) -> None:
    if text.strip():
        session.strategy, session.stepping = Strategy(_choose("strategy", text, STRATEGIES)), None
    print(f"strategy: {session.strategy.value}")


def engine(session: Session, text: str) -> None:
    if text.strip():
        session.engine = _choose("engine", text, ENGINES)
    print(f"engine: {session.engine}")


def limit(session: Session, text: str) -> None:
    if words := text.split():
        field, parse = LIMITS[_choose("limit", words[0], LIMITS)]
        amount = " ".join(words[1:])
        try:
            value = getattr(Limits(), field) if amount == "off" else parse(amount)
        except argparse.ArgumentTypeError as error:
            raise UsageError(str(error), hint=f"Write `:limit {words[0]} N` or `off`.") from None
        session.limits = attrs.evolve(session.limits, **{field: value})
    values = {name: getattr(session.limits, field) for name, (field, _) in LIMITS.items()}
    print(", ".join(f"{k}: {'off' if v is None else v}" for k, v in values.items()), "MB")

"""Telling the user where a normal form is stuck."""

from asfpy.cli.options import note
from asfpy.syntax.notation import notation_of
from asfpy.terms.constructors import stuck_application
from asfpy.terms.system import System
from asfpy.terms.term import App, Term

_WIDTH = 160


def advice(term: Term) -> str:
    """The `{note}` of the outermost function, as a line to add to a message."""
    return f"\n  {term.symbol.note}" if isinstance(term, App) and term.symbol.note else ""


def note_if_stuck(system: System, normal_form: Term) -> None:
    if stuck := stuck_application(system, normal_form):
        shown = notation_of(system).show(stuck, sort=stuck.sort, limit=_WIDTH)
        note(f"stuck at `{shown}`: no equation of `{stuck.symbol}` applies{advice(stuck)}")

"""Finding the sort that a user names outside a module."""

import re
import unicodedata

from asfpy.syntax.sources.diagnostics import SpecificationError, suggestion
from asfpy.syntax.sources.spelling import meant
from asfpy.terms.signature import Sort, tuple_sort
from asfpy.terms.system import System


def sort_named(system: System, text: str) -> Sort:
    """A visible sort, or the tuple sort `A # B`."""
    visible = {sort.name: sort for sort in system.sorts if sort not in system.hidden}
    factors = []
    for written in re.split("[#×]", unicodedata.normalize("NFC", text)):
        found = meant(name := written.strip(), visible)
        if len(found) != 1:
            hint = suggestion(name, visible, f"The sorts are {', '.join(visible)}.")
            raise SpecificationError(f"unknown sort `{name}`", None, hint)
        factors.append(visible[found[0]])
    return tuple_sort(tuple(factors)) if factors[1:] else factors[0]

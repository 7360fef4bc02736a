"""Small modules to check, written in a line or two."""

from asfpy.checks.walk import check_modules
from asfpy.flatten.loader import Loader

VARIABLES = "m, n, k : -> N  b : -> B"


def text(name="M", *, imports="COMP", exports="", hidden="", equations="", more="", variables=None):
    """Declarations and equations are separated by ` | `."""
    sorts, _, shown = exports.rpartition(" ; ")
    numbered = (f"[{i}] {e}" for i, e in enumerate(filter(None, equations.split(" | ")), 1))
    declared = VARIABLES.replace("  ", " | ") if variables is None else variables
    sections = [
        f"module {name} begin",
        more,
        exports and f"exports begin {sorts and 'sorts ' + sorts}",
        shown and f"functions\n{shown}",
        exports and "end",
        imports and f"imports {imports}",
        hidden and f"functions\n{hidden}",
        declared and equations and f"variables\n{declared}",
        equations and "equations\n" + "\n".join(numbered),
        f"end {name}\n",
    ]
    return "\n".join(filter(None, sections)).replace(" | ", "\n")


def check(*texts, only=None, timeout=30, **parts):
    """The findings for the last module."""
    module = Loader().load_text("".join(texts) + (text(**parts) if parts else ""))
    report = check_modules([module], only=only, jobs=1, timeout=timeout)[-1]
    assert not [note for note in report.notes if "rejected" in note]
    return report.properties


def numeral(number, base="0"):
    return "S" * number + base

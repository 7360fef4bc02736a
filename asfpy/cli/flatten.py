"""Print the flat system of a module."""

import argparse
import importlib
import sys

from asfpy.cli.options import Status, add_module_argument, load_module, note

_FORMATS = ("asf", "ari", "trs", "rec", "maude")


def configure(parser: argparse.ArgumentParser) -> None:
    add_module_argument(parser)
    parser.add_argument(
        "--to",
        choices=_FORMATS,
        default="asf",
        help="the format; the default is one ASF module with no imports",
    )


def run(options: argparse.Namespace) -> int:
    module = load_module(options.module, options)
    write = getattr(importlib.import_module(f"asfpy.formats.{options.to}"), f"write_{options.to}")
    with_terms = options.to in ("rec", "maude")  # These two can ask for terms to be evaluated.
    sys.stdout.write(write(module.system, module.terms) if with_terms else write(module.system))
    if module.system.oriented and options.to not in ("ari", "trs"):
        note(
            f"the conditions of {module.name} are oriented, but in this format they compare "
            "normal forms, so a rule may apply to other terms; ARI and TRS keep their meaning"
        )
    return Status.DONE

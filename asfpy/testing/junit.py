"""Test results as JUnit XML, which CI servers read.

The schema of Jenkins' xUnit plug-in allows no file or line on a test case, so a message has them.
"""

import itertools
import re
from collections.abc import Sequence
from xml.etree import ElementTree as ET

from asfpy.syntax.sources.diagnostics import AsfError
from asfpy.testing.result import TestResult

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def junit(results: Sequence[TestResult], errors: Sequence[AsfError]) -> bytes:
    """One suite for each module, and one that holds the errors of loading and updating."""
    root = ET.Element("testsuites", name="asfpy")
    for (file, module), group in itertools.groupby(results, lambda r: (r.place.file, r.module)):
        suite = _add(root, "testsuite", name=module, file=file)
        for result in group:
            time = f"{result.seconds:.3f}"
            case = _add(suite, "testcase", classname=module, name=result.tag, time=time)
            if not result.passed:
                message = f"{result.place}: {result.reason}".partition("\n")[0]
                _add(case, "failure", str(result), type=result.outcome.value, message=message)
            elif result.seed is not None:
                _add(case, "system-out", result.tally)
    if errors:
        suite = _add(root, "testsuite", name="errors")
        for error in errors:
            case = _add(suite, "testcase", classname="errors", name=str(error.place or "asfpy"))
            where = f"{error.place}: " if error.place else ""
            _add(case, "error", str(error), message=where + error.message)
    for element in (root, *root):
        for attribute, tag in ("tests", "testcase"), ("failures", "failure"), ("errors", "error"):
            element.set(attribute, str(len(list(element.iter(tag)))))
        seconds = sum(float(case.get("time", 0)) for case in element.iter("testcase"))
        element.set("time", f"{seconds:.3f}")
    ET.indent(root)
    document: bytes = ET.tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _add(parent: ET.Element, kind: str, text: str = "", /, **attributes: str) -> ET.Element:
    element = ET.SubElement(parent, kind, {k: _legal(value) for k, value in attributes.items()})
    element.text = _legal(text)
    return element


def _legal(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)

"""The import graph as SVG, each module in the colour of its verdict."""

import itertools
from collections.abc import Sequence
from xml.etree import ElementTree as ET

from asfpy.cli.check_summary import Summary
from asfpy.cli.html_report.elements import MARKS, tag
from asfpy.cli.html_report.layout import Point, draw

_BOX_HEIGHT = 24
_CHARACTER = 8
#: A wide graph shrinks this far to fit, and then scrolls.
_LEAST_SCALE = 0.7


def import_graph(summary: Summary) -> ET.Element:
    reports = summary.reports
    labels = [
        f"{MARKS[summary.verdict(r)]} {r.name[:24]}{'…' * (len(r.name) > 24)}" for r in reports
    ]
    widths = [_CHARACTER * (len(label) + 2) for label in labels]
    drawing = draw(summary.imports, widths)
    size = f"{drawing.width:.0f}", f"{drawing.height:.0f}"
    svg = tag("svg", width=size[0], viewBox=f"0 0 {size[0]} {size[1]}")
    svg.set("style", f"min-width: {drawing.width * _LEAST_SCALE:.0f}px")
    svg.extend([tag("path", d=_curve(route), class_="implied") for route in drawing.implied])
    svg.extend([tag("path", d=_curve(route)) for route in drawing.routes])
    for number, ((x, y), report) in enumerate(zip(drawing.centres, reports, strict=True)):
        half = widths[number] / 2
        box = tag("rect", x=-half, y=-_BOX_HEIGHT / 2, width=2 * half, height=_BOX_HEIGHT, rx=5)
        tip = tag("title", f"{report.name}: {summary.verdict(report)}")
        node = tag(
            "g", tip, box, tag("text", labels[number]), transform=f"translate({x:.0f} {y:.0f})"
        )
        svg.append(tag("a", node, href=f"#m{number}", class_=summary.verdict(report)))
    return svg


def _curve(route: Sequence[Point]) -> str:
    (x, y), *middle, (last_x, last_y) = route
    points = [(x, y - _BOX_HEIGHT / 2), *middle, (last_x, last_y + _BOX_HEIGHT / 2)]
    bends = (
        f"C{x0:.0f} {(y0 + y1) / 2:.0f} {x1:.0f} {(y0 + y1) / 2:.0f} {x1:.0f} {y1:.0f}"
        for (x0, y0), (x1, y1) in itertools.pairwise(points)
    )
    return f"M{x:.0f} {points[0][1]:.0f}{''.join(bends)}"

"""Drawings, pins and G-code, against a build to DXF, as whole processes."""

import sys
import tempfile

from benchmarks.harness import Row, race
from gearcad.starters import templates


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        build = [sys.executable, "-m", "gearcad", "build", str(templates()["ellipse"])]
        shop, dxf = race(
            *(
                [*build, "--out", f"{folder}/{each[:3]}", "--formats", each]
                for each in ("pdf,pins,gcode", "dxf")
            ),
            repeats=5,
        )
    detail = f"{shop:.2f} s against {dxf:.2f} s"
    return [Row("Drawings, pins and milling programs, over DXF", shop / dxf, detail, at_most=2)]

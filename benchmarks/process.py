"""Whole commands, against the imports that they cannot avoid."""

import compileall
import sys
import tempfile
from pathlib import Path

import gearcad
from benchmarks.harness import Row, race
from gearcad.starters import templates

LIBRARIES = (
    "import numpy, shapely, ezdxf; from scipy import integrate, interpolate, optimize, spatial"
)
"""What a build to DXF uses. ``import scipy`` alone would load almost nothing."""


def measure() -> list[Row]:
    # As an installed copy has them, and the libraries do.
    compileall.compile_dir(Path(gearcad.__file__).parent, quiet=1)
    python = sys.executable
    with tempfile.TemporaryDirectory() as folder:
        build = [python, "-m", "gearcad", "build", str(templates()["motion"]), "--out", folder]
        to_dxf, libraries = race([*build, "--formats", "dxf"], [python, "-c", LIBRARIES], repeats=9)
        default, cadquery = race(build, [python, "-c", "import cadquery"], repeats=3)

    def row(name: str, ours: float, floor: float, bound: float) -> Row:
        return Row(name, ours / floor, f"{ours:.2f} s against {floor:.2f} s", at_most=bound)

    return [
        row("Design to DXF, over importing the libraries that it uses", to_dxf, libraries, 1.3),
        row("Default build, with STEP, over `import cadquery`", default, cadquery, 1.6),
    ]

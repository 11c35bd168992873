"""Whole commands, against the imports that they cannot avoid."""

import compileall
import sys
import tempfile
from pathlib import Path

import gearcad
from benchmarks.harness import Row, race
from gearcad.starters import templates

BARE = "import numpy, scipy, shapely, ezdxf"
"""``import scipy`` loads almost nothing: its submodules load when they are first used."""
IN_USE = f"{BARE}, scipy.interpolate, scipy.optimize, scipy.spatial"


def measure() -> list[Row]:
    # As an installed copy has them, and the libraries do.
    compileall.compile_dir(Path(gearcad.__file__).parent, quiet=1)
    python = sys.executable
    with tempfile.TemporaryDirectory() as folder:
        build = [python, "-m", "gearcad", "build", str(templates()["motion"]), "--out", folder]
        to_dxf, bare, in_use = race(
            [*build, "--formats", "dxf"], [python, "-c", BARE], [python, "-c", IN_USE], repeats=9
        )
        default, cadquery = race(build, [python, "-c", "import cadquery"], repeats=5)

    def row(name: str, ours: float, floor: float, bound: float) -> Row:
        return Row(name, ours / floor, f"{ours:.2f} s against {floor:.2f} s", at_most=bound)

    return [
        row("Design to DXF over importing numpy, scipy, shapely and ezdxf", to_dxf, bare, 1.5),
        row("The same, counting the three scipy submodules in use", to_dxf, in_use, 1.5),
        row("Default build, with STEP, over `import cadquery`", default, cadquery, 1.6),
    ]

"""Whole commands, against the imports that they cannot avoid."""

import compileall
import sys
import tempfile
from pathlib import Path

import gearcad
from benchmarks.harness import Row, run_process, run_python
from gearcad.starters import templates

BARE = "import numpy, scipy, shapely, ezdxf"
"""``import scipy`` loads almost nothing: its submodules load when they are first used."""
IN_USE = f"{BARE}, scipy.interpolate, scipy.optimize, scipy.spatial"


def measure() -> list[Row]:
    # As an installed copy has them, and the libraries do.
    compileall.compile_dir(Path(gearcad.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        build = (
            sys.executable,
            "-m",
            "gearcad",
            "build",
            str(templates()["motion"]),
            "--out",
            folder,
        )
        to_dxf, default = (
            run_process(*build, "--formats", "dxf", repeats=7)[0],
            run_process(*build)[0],
        )
    bare, in_use, cadquery = (
        run_python(BARE, 7)[0],
        run_python(IN_USE, 7)[0],
        run_python("import cadquery")[0],
    )

    def row(name: str, ours: float, floor: float, bound: float) -> Row:
        return Row(name, ours / floor, f"{ours:.2f} s against {floor:.2f} s", at_most=bound)

    return [
        row("Design to DXF over importing numpy, scipy, shapely and ezdxf", to_dxf, bare, 1.5),
        row("The same, counting the three scipy submodules in use", to_dxf, in_use, 1.5),
        row("Default build, with STEP, over `import cadquery`", default, cadquery, 1.6),
    ]

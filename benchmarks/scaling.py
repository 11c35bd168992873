"""Ten times the teeth, on an ellipse, where no two are alike."""

import subprocess
import sys
import tempfile
from itertools import pairwise

from benchmarks.harness import Row, run_process
from gearcad.starters import templates

COUNTS = (24, 240, 2400)
_MEASURED = """
import sys, tempfile, tracemalloc, gearcad
from benchmarks.harness import best_time

def to_dxf():
    design = {"curve": {"type": "ellipse", "semi_major": 30, "eccentricity": 0.3},
              "teeth": {"count": int(sys.argv[1]), "module": 2}}
    with tempfile.TemporaryDirectory() as folder:
        gearcad.build(design).export(folder, ["dxf"])

seconds = best_time(to_dxf)
tracemalloc.start()
to_dxf()
print(seconds, tracemalloc.get_traced_memory()[1] / 1e6)
"""


def measure() -> list[Row]:
    """The work alone, without the imports, which would flatter the first step."""
    runs = [
        subprocess.check_output([sys.executable, "-c", _MEASURED, str(count)]).split()
        for count in COUNTS
    ]
    rows = []
    for index, (what, unit) in enumerate((("Time", "s"), ("Memory", "MB"))):
        values = [float(run[index]) for run in runs]
        for (few, many), (before, after) in zip(pairwise(COUNTS), pairwise(values), strict=True):
            detail = f"{after:.3g} {unit} against {before:.3g} {unit}"
            rows.append(
                Row(f"{what} to DXF, {many:,} teeth over {few}", after / before, detail, at_most=12)
            )
    with tempfile.TemporaryDirectory() as folder:
        build = "build", str(templates()["ellipse"]), "--formats", "dxf", "--out", folder
        peak = run_process(
            sys.executable, "-m", "gearcad", *build, "--set", "teeth.count=240", repeats=1
        )[1]
    return [
        *rows,
        Row("Peak memory, 240 teeth to DXF", peak, "whole process", at_most=400, unit=" MB"),
    ]

"""A large pair to STEP, as a whole command, against the import of CadQuery."""

import sys
import tempfile
from pathlib import Path

from benchmarks.harness import Row, run_process, run_python
from gearcad.starters import templates

TEETH = 241
"""On each of twin ellipses, where no two teeth of a gear are alike."""


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        build = [sys.executable, "-m", "gearcad", "build", str(templates()["ellipse"])]
        build += ["--set", f"teeth.count={TEETH}", "--formats", "step", "--out", folder]
        # They take turns, so that a slow spell falls on both alike.
        rounds = [
            (*run_process(*build, repeats=1), run_python("import cadquery", 1)[0]) for _ in range(3)
        ]
        size = max((Path(folder) / f"{name}.step").stat().st_size for name in ("driver", "driven"))
    times, peaks, imports = zip(*rounds, strict=True)
    ours, floor = min(times), min(imports)
    return [
        Row(
            f"{TEETH} teeth to STEP, whole process, over `import cadquery`",
            ours / floor,
            f"{ours:.2f} s against {floor:.2f} s",
            at_most=2.5,
        ),
        Row(
            "A gear's STEP file, for each tooth",
            size / TEETH / 1e3,
            f"{size / 1e6:.2f} MB",
            at_most=20,
            unit=" kB",
        ),
        Row("Peak memory, that process", max(peaks), "whole process", at_most=600, unit=" MB"),
    ]

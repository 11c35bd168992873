"""Each kind of gearing against one fixed yardstick: the time that ncgears takes for a flat pair.

ncgears is only a yardstick. It runs in an environment of its own, which is made on first use under
build/; NCGEARS_PYTHON may name another interpreter that has it.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import tomlkit

import gearcad
from benchmarks.harness import Row, best_time, run_process

VERSION = "0.3.1"
LAW = "phi - 0.08*sin(2*phi)"
FLAT = {
    "curve": {"type": "motion", "driven_angle": LAW},
    "teeth": {"count": 24, "module": 1.5, "backlash": 0},
}
OVAL: dict[str, Any] = {
    "curve": {"type": "ellipse", "semi_major": 35, "eccentricity": 0.1, "lobes": 2},
    "teeth": {"count": 24, "module": 3},
}
STEEP_FACE = OVAL | {
    "curve": OVAL["curve"] | {"eccentricity": 0.45},
    "mate": {"type": "face", "lobes": 2},
}
CASES = {
    "the same law, generated and verified": (FLAT, 120),
    "an oval with a helix of 20°": (OVAL | {"teeth": OVAL["teeth"] | {"helix_angle": 20}}, 25),
    "the oval against a four-lobed face gear": (OVAL | {"mate": {"type": "face", "lobes": 4}}, 10),
    "the same with e = 0.45 and two lobes, to its verdict and remedy": (STEEP_FACE, 5),
}
"""Each design, and how many times as fast as the yardstick it must be built."""
_TIMED = f"""
import sys, time, ncgears
start = time.perf_counter()
ncgears.generate({LAW!r}, teeth=24, module=1.5, output_directory=sys.argv[1])
print(time.perf_counter() - start)
"""


def measure() -> list[Row]:
    python, rows = _interpreter(), []
    with tempfile.TemporaryDirectory() as folder:
        timed = [str(python), "-c", _TIMED, folder]
        # They take turns, so that a slow spell falls on all alike.
        rounds = [
            [float(subprocess.check_output(timed))]
            + [best_time(partial(_findings, design)) for design, _ in CASES.values()]
            for _ in range(3)
        ]
        theirs, *best = map(min, zip(*rounds, strict=True))
        for (name, (_, bound)), ours in zip(CASES.items(), best, strict=True):
            detail = f"{theirs:.1f} s against {ours * 1e3:.0f} ms"
            rows.append(Row(f"ncgears over gearcad: {name}", theirs / ours, detail, at_least=bound))
        return [*rows, _commands(python, folder)]


def _findings(design: dict[str, Any]) -> object:
    """Reading them starts the search for the remedies of any warnings."""
    return gearcad.build(design).findings


def _commands(python: Path, folder: str) -> Row:
    path = Path(folder) / "law.toml"
    path.write_text(tomlkit.dumps(FLAT), encoding="utf-8")
    options = "--teeth", "24", "--module", "1.5", "--output", folder, "--dxf", f"{folder}/law.dxf"
    theirs = run_process(str(python.with_name("ncgears")), LAW, *options, repeats=2)[0]
    build = "build", str(path), "--formats", "dxf", "--out", f"{folder}/ours"
    ours = run_process(sys.executable, "-m", "gearcad", *build)[0]
    name = "ncgears over gearcad: the law to DXF, whole process"
    return Row(name, theirs / ours, f"{theirs:.1f} s against {ours:.2f} s", at_least=5)


def _interpreter() -> Path:
    if given := os.environ.get("NCGEARS_PYTHON"):
        return Path(given)
    python = Path(__file__).parent.parent / "build" / "ncgears" / "bin" / "python"
    if not python.with_name("ncgears").exists():
        subprocess.run([sys.executable, "-m", "venv", python.parent.parent], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "--quiet", f"ncgears=={VERSION}"], check=True
        )
    return python

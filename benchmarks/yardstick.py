"""gearcad against ncgears on the same designs.

ncgears is only a yardstick. It runs in an environment of its own, which is made on first use under
build/; NCGEARS_PYTHON may name another interpreter that has it.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import gearcad
from benchmarks.harness import Row, best_time, run_process

VERSION = "0.3.1"
LAW = "phi - 0.08*sin(2*phi)"
CASES = {
    "a law": (gearcad.Motion(driven_angle=LAW), 24, 1.5, "generate", LAW),
    "an ellipse": (
        gearcad.Ellipse(semi_major=30, eccentricity=0.3),
        31,
        2,
        "generate_from_centrode",
        "1/(1 - 0.3*cos(phi))",
    ),
    "an oval": (
        gearcad.Ellipse(semi_major=40, eccentricity=0.2, lobes=2),
        42,
        2,
        "generate_from_centrode",
        "1/(1 - 0.2*cos(2*phi))",
    ),
}
_TIMED = """
import sys, time, ncgears
start = time.perf_counter()
ncgears.{call}({formula!r}, teeth={count}, module={module}, output_directory=sys.argv[1])
print(time.perf_counter() - start)
"""


def measure() -> list[Row]:
    python, rows = _interpreter(), []
    with tempfile.TemporaryDirectory() as folder:
        for name, (curve, count, module, call, formula) in CASES.items():
            code = _TIMED.format(call=call, formula=formula, count=count, module=module)
            theirs = min(
                float(subprocess.check_output([python, "-c", code, folder])) for _ in range(2)
            )
            design = gearcad.Design(
                curve=curve, teeth=gearcad.Teeth(count=count, module=module, backlash=0)
            )
            ours = best_time(partial(gearcad.build, design))
            detail = f"{theirs:.1f} s against {ours * 1e3:.0f} ms"
            rows.append(
                Row(
                    f"Generate and verify {name}: ncgears over gearcad",
                    theirs / ours,
                    detail,
                    at_least=30,
                )
            )
        path = Path(folder) / "law.toml"
        path.write_text(
            f'[curve]\ntype = "motion"\ndriven_angle = "{LAW}"\n[teeth]\ncount = 24\nmodule = 1.5\n'
        )
        command = [
            str(python.with_name("ncgears")),
            LAW,
            "--teeth",
            "24",
            "--module",
            "1.5",
            "--output",
            folder,
        ]
        theirs = run_process(*command, "--dxf", f"{folder}/theirs.dxf", repeats=2)[0]
        ours = run_process(
            sys.executable,
            "-m",
            "gearcad",
            "build",
            str(path),
            "--formats",
            "dxf",
            "--out",
            f"{folder}/ours",
        )[0]
    detail = f"{theirs:.1f} s against {ours:.2f} s"
    return [
        *rows,
        Row(
            "Design to DXF, whole process: ncgears over gearcad", theirs / ours, detail, at_least=5
        ),
    ]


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

"""A curved face gear from its design to its solids, against the import that every solid needs."""

from pathlib import Path

from benchmarks.harness import Row, run_python

DESIGN = Path(__file__).parents[1] / "samples" / "face" / "paper-conjugate.toml"


def measure() -> list[Row]:
    baseline, _ = run_python("import cadquery")
    seconds, megabytes = run_python(
        f"import gearcad; pair = gearcad.build({str(DESIGN)!r}); "
        "pair.driver.solid(); pair.driven.solid()"
    )
    detail = f"{seconds:.1f} s with its imports, against {baseline:.1f} s"
    return [
        Row(
            "Face gear pair to solids, over `import cadquery`",
            seconds / baseline,
            detail,
            at_most=3,
        ),
        Row(
            "Peak memory, that pair to solids", megabytes, "whole process", at_most=1500, unit=" MB"
        ),
    ]

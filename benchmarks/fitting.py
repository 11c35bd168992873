"""Fitting a pair to a silhouette, against a flat pair of as many teeth."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import tomlkit

import gearcad
from benchmarks.harness import Row, best_time, run_process
from campaign.shape_designs import random_shape
from gearcad.mechanism import fitting
from gearcad.starters import templates

TEETH = {"count": 80, "backlash": 0.06}
FLAT = {"curve": {"type": "ellipse", "semi_major": 40, "eccentricity": 0.3}, "teeth": TEETH}
_ANIMAL = 7
"""The seed of one with no symmetry, and with limbs that no axis sees whole."""


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        traced = _traced_drawing(Path(folder))
        designs: dict[str, Any] = {
            "a heart": gearcad.load_design(templates()["heart"], {"teeth.count": 80}),
            "an animal": random_shape(_ANIMAL) | {"teeth": TEETH},
            "the same, traced with 20,000 points": traced,
        }
        rows = []
        for name, design in designs.items():
            rounds = [
                [best_time(partial(build_afresh, each), 1) for each in (FLAT, design)]
                for _ in range(3)
            ]
            flat, fitted = (min(times) for times in zip(*rounds, strict=True))
            detail = f"{fitted:.2f} s against {flat:.2f} s"
            rows.append(
                Row(f"A fit over a flat pair, 80 teeth: {name}", fitted / flat, detail, at_most=40)
            )
        build = "build", str(traced), "--formats", "dxf", "--out", f"{folder}/out"
        peak = run_process(sys.executable, "-m", "gearcad", *build, repeats=1)[1]
    return [
        *rows,
        Row("Peak memory, that drawing to DXF", peak, "whole process", at_most=400, unit=" MB"),
    ]


def build_afresh(design: Any) -> None:
    """Build it without the fit that an earlier build has left."""
    fitting._fitted.cache_clear()
    assert gearcad.build(design).verdict != "fail"


def _traced_drawing(folder: Path) -> Path:
    """A design whose SVG holds the animal as a tracing program leaves it: dense and noisy."""
    ring = shapely.LinearRing(random_shape(_ANIMAL)["curve"]["points"])
    places = shapely.line_interpolate_point(ring, np.arange(20_000) / 20_000, normalized=True)
    points = shapely.get_coordinates(places) + np.random.default_rng(0).normal(
        0, 0.003, (20_000, 2)
    )
    listed = " ".join(f"{x:.3f},{y:.3f}" for x, y in points)
    page = 'xmlns="http://www.w3.org/2000/svg" width="400mm" viewBox="-200 -200 400 400"'
    (folder / "traced.svg").write_text(f'<svg {page}><polygon points="{listed}"/></svg>')
    design = {"curve": {"type": "outline", "file": "traced.svg", "fit": True}, "teeth": TEETH}
    (folder / "traced.toml").write_text(tomlkit.dumps(design))
    return folder / "traced.toml"

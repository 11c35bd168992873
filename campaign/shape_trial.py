"""One silhouette's trial. Its pair must run as written, and its likeness must be as reported."""

import math
import tempfile
from pathlib import Path

import numpy as np
import shapely

import gearcad
from campaign import judge
from campaign.designs import Tables
from campaign.judge import require
from campaign.trial import Outcome, guarded

_SLACK = 0.004
"""Of likeness: what the half-degree steps of motion.csv can account for."""


def try_shape(design: Tables, with_step: bool) -> Outcome:
    """A fit has no excuse: one that is refused, or that fails, is a fault."""
    return guarded(lambda: _tried(design, with_step))


def written_likeness(written: judge.Written, points: list[list[float]]) -> tuple[float, float]:
    """To the given polygon: of the pitch curve that the motion implies, and of its best circle."""
    driver, mate = np.abs(np.radians(written.motion[:, :2])).T
    ratio = np.gradient(mate, driver)
    pitch = written.report["center_distance"] * ratio / (1 + ratio) * np.exp(1j * driver)
    curve = shapely.Polygon(np.c_[pitch.real, pitch.imag][driver < math.tau - 1e-9])
    placed = (np.array(points) - written.report["shape"]["center"]) * written.report["scale"]
    given = shapely.make_valid(shapely.Polygon(placed))
    circle = given.centroid.buffer(math.sqrt(given.area / math.pi))
    own, round_ = (
        each.intersection(given).area / each.union(given).area for each in (curve, circle)
    )
    return own, round_


def _tried(design: Tables, with_step: bool) -> Outcome:
    pair = gearcad.build(design)
    require(
        pair.verdict != "fail",
        f"the fit does not run: {pair.verdict == 'fail' and pair.findings[0]}",
    )
    with tempfile.TemporaryDirectory() as folder:
        pair.export(folder, ["dxf"] + ["stl", "step"] * with_step)
        judge.judge_solids(Path(folder), judge.PARTS * with_step)
        written = judge.Written(Path(folder))
        # The bounds come from the design: only an ornament may lose contact, or come closer.
        is_ornament = design["curve"].get("favor") == "likeness"
        gap = design["teeth"]["backlash"] / 2
        lapse = (0.05 * written.module + gap) * is_ornament
        judge.judge_sections(written, gap * (not is_ornament), lapse, 20, poses=40)
    likeness, of_circle = written_likeness(written, design["curve"]["points"])
    said = written.report["shape"]["likeness"]
    require(abs(likeness - said) < _SLACK, f"the likeness is {likeness:.4f}, not {said:.4f}")
    require(
        likeness > of_circle - _SLACK,
        f"a circle is more like it: {of_circle:.3f}, not {likeness:.3f}",
    )
    ratio = written.report["mesh"]["contact_ratio"]["value"]
    favor = design["curve"].get("favor", "")
    detail = f"likeness {likeness:.3f} against {of_circle:.3f}, contact ratio {ratio:.2f} {favor}"
    return Outcome("runs", detail)

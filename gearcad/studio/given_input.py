"""The user's own drawing or rows, to lay over the gears and plots that were made from them."""

from typing import Any

import numpy as np

from gearcad.design.data_curves import Drawn, Tabulated
from gearcad.importers.columns import read_rows
from gearcad.importers.joins import MOTIONS, SHAPES
from gearcad.mechanism.model import Mechanism
from gearcad.parts.svg_paths import polygon_path
from gearcad.pitch.driver_curve import GivenShape

_MOST_ROWS = 200
"""Of a longer table, only so many are shown."""


def add_input(plane: dict[str, Any], mechanism: Mechanism) -> None:
    """A scene has the given shape only where the gear departs from it. This adds it elsewhere."""
    curve, folder, driver = mechanism.design.curve, mechanism.design.folder, plane["parts"][0]
    is_own = curve.stages == 1 and not curve.segments
    if driver["given"] or not isinstance(curve, Drawn | Tabulated) or not is_own:
        return
    profile, polar = curve.profile(folder), mechanism.meshes[0].pair.polar
    if profile.shape is None:
        return
    t = np.linspace(0, polar.lobe_angle, 100)
    scale = polar.radius(t).mean() / profile.function(t).mean()
    if isinstance(curve, Drawn):
        driver["given"] = polygon_path(scale * GivenShape.of(profile.shape).points, polar.closed)
        return
    rows = read_rows(curve, folder)
    points = scale * rows.values * np.exp(1j * (rows.t - (profile.shape.start or 0)))
    dots = points[:: 1 + len(points) // _MOST_ROWS]
    driver["rows"] = "".join(f"M{each.real:.6g} {each.imag:.6g}h0" for each in dots)


def given_rows(mechanism: Mechanism) -> dict[str, Any] | None:
    """The rows of a table that holds a law, and the title of the plot that they belong on."""
    curve, motion = mechanism.design.curve, mechanism.meshes[0].motion
    if not isinstance(curve, Tabulated) or len(mechanism.meshes) > 1 or curve.segments:
        return None
    rows = read_rows(curve, mechanism.design.folder)
    if rows.kind in SHAPES:
        return None
    t = -rows.t if rows.t.max() == 0 else rows.t
    kept = np.argsort(t)[:: 1 + len(t) // _MOST_ROWS]
    t, values = t[kept] - t.min() * bool(curve.span), rows.values[kept]
    if rows.kind in MOTIONS:  # A motion's rows may count from anywhere, and either way.
        values = (np.abs(values - values[0]) + motion.advance(t[0])) * motion.freedom.scale
    title = "Driven position" if rows.kind in MOTIONS else "Speed ratio"
    return {"plot": title, "angles": np.degrees(t).tolist(), "values": values.tolist()}

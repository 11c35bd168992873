"""The contact pattern: where marking compound would rub off the face gear's flanks."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from gearcad.gearing.face.face_mesh import FaceMesh
from gearcad.numerics import Mask, Reals
from gearcad.results import Picture
from gearcad.verify.gaps import COAST, loaded_flanks
from gearcad.verify.measured_mesh import NOISE

MARKING = 0.003
"""In modules: the thickness of the compound."""
_MOST_TEETH = 5
_COLUMNS, _ROWS = 80, 60
_WIDTH, _HEIGHT, _LEFT, _TOP, _GAP = 215, 58, 62, 24, 12
_CONTACT, _NEAR, _OVERLAP, _METAL = "#c27c0e", "#ecd09a", "#b3382c", "#8883"


def pattern_picture(mesh: FaceMesh, direction: int) -> Picture:
    """Both flanks of a few teeth through the run, seen along the pitch curve."""
    run, film = mesh.profiles.run, MARKING * mesh.module
    teeth = np.unique(np.arange(_MOST_TEETH) * run // _MOST_TEETH)
    # Pressed together, the flanks close whatever gap they have at their nearest.
    closing = np.maximum(mesh.poses.gap[:, : COAST + 1].max(axis=0) - mesh.half_backlash, 0)
    closing = np.minimum(closing, 10 * film)
    height = _HEIGHT * (1 if len(teeth) > 2 else 2)
    marks = []
    for column, (kind, name) in enumerate(
        zip(loaded_flanks(direction), ("Driving", "Coasting"), strict=True)
    ):
        left = _LEFT + column * (_WIDTH + 2 * _GAP)
        marks.append(_text(left + _WIDTH / 2, 15, f"{name} flank", "middle"))
        patterns = _finer(np.array([mesh.pattern(tooth, kind) for tooth in teeth.tolist()]))
        for row, (tooth, (radius, z, gap)) in enumerate(zip(teeth.tolist(), patterns, strict=True)):
            x = left + _WIDTH * (radius - radius.min()) / np.ptp(radius)
            y = _TOP + row * (height + _GAP) + height * (z.max() - z) / np.ptp(z)
            layers = (
                (_METAL, np.ones(gap.shape, bool)),
                (_NEAR, gap < closing[kind] + 4 * film),
                (_CONTACT, gap < closing[kind] + film),
                (_OVERLAP, gap < -mesh.half_backlash - NOISE * mesh.module),
            )
            marks += [f'<path d="{_region(x, y, where)}" fill="{fill}"/>' for fill, where in layers]
            if not column:
                marks.append(_text(_LEFT - 6, y.mean() + 4, f"Tooth {tooth}", "end"))
        bottom = _TOP + len(teeth) * (height + _GAP) + 4
        marks.append(_text(left, bottom, f"{radius.min():.4g} mm", "start"))
        marks.append(_text(left + _WIDTH / 2, bottom, "radius", "middle"))
        marks.append(_text(left + _WIDTH, bottom, f"{radius.max():.4g} mm", "end"))
    keys = (
        (_CONTACT, f"within {film * 1e3:.2g} µm"),
        (_NEAR, f"within {4e3 * film:.3g} µm"),
        (_OVERLAP, "overlap"),
    )
    legend = "".join(f'<tspan fill="{fill}">■</tspan> {text}\u2003' for fill, text in keys)
    marks.append(_text(_LEFT, bottom + 22, legend, "start"))
    return Picture(
        "Contact pattern on the face gear",
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 520 {bottom + 30}" role="img" '
        'aria-label="Contact pattern" font-family="sans-serif" font-size="12" '
        f'fill="currentColor">{"".join(marks)}</svg>',
    )


def _text(x: float, y: float, markup: str, anchor: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{markup}</text>'


def _finer(values: Reals) -> Reals:
    for axis, count in ((-2, _COLUMNS), (-1, _ROWS)):
        places = np.linspace(0, 1, values.shape[axis])
        values = PchipInterpolator(places, values, axis=axis)(np.linspace(0, 1, count))
    return values


def _region(x: Reals, y: Reals, where: Mask) -> str:
    """Path data round the marked points, taking each column from its lowest to its highest."""
    marked = np.flatnonzero(where.any(axis=1))
    path = ""
    for run in np.split(marked, np.flatnonzero(np.diff(marked) > 1) + 1) if len(marked) else ():
        low, high = where[run].argmax(axis=1), _ROWS - 1 - where[run, ::-1].argmax(axis=1)
        ring = np.r_[run, run[::-1]], np.r_[low, high[::-1]]
        corners = np.c_[x[ring], y[ring]].ravel().tolist()
        path += "M" + " ".join(["%.1f,%.1f"] * len(ring[0])) % tuple(corners) + "z"
    return path

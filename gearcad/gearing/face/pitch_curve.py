"""A face gear's pitch curve: on its cylinder, unrolled, and with its equidistant curves."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.cutters.tooth_form import ToothForm
from gearcad.numerics import TURN, Points, Reals
from gearcad.pitch.pair import PitchPair
from gearcad.results import Figures, Picture, Plot, Row, Study

_COLOURS = {"Pitch": "#c27c0e", "Tip": "#33689c", "Root": "#b3382c"}
_TILT = math.radians(24)


@dataclass(frozen=True)
class FacePitch(Figures):
    """The pitch cylinder's radius, and how far the pitch curve rises and falls on it."""

    section = "face"
    pitch_radius: float
    pitch_height: float
    module_angle: float | None = None
    addendum_angle: float | None = None
    dedendum_angle: float | None = None
    """In degrees: each of these lengths, as it is seen from the face gear's axis."""

    def rows(self) -> Iterator[Row]:
        yield "Face pitch radius", f"{self.pitch_radius:.4f} mm"


def study_face_pitch(pair: PitchPair, form: ToothForm | None = None) -> Study:
    """With a tooth ``form``, also the tip and root curves and the angles that they subtend."""
    pitch_curve, radius = pair.curves[1], pair.rolling_distance
    heights, lengths = {"Pitch": 0.0}, []
    if form:
        heights |= {"Tip": form.addendum, "Root": -form.dedendum}
        lengths = [form.module, form.addendum, form.dedendum]
    rise = float(np.ptp(pair.polar.radius_range))
    figures = FacePitch(radius, rise, *(math.degrees(each / radius) for each in lengths))
    s = np.linspace(0, pitch_curve.lobe_length, 241)
    angles = np.linspace(0, TURN / pitch_curve.lobes, 181)
    curves = {}
    for name, height in heights.items():
        place = pitch_curve.place(s, 1j * height)
        curves[name] = np.interp(angles, place.imag / radius, -place.real, period=angles[-1])
    title = "Pitch curve of one lobe, unrolled"
    plot = Plot(
        title, "Angle on the face gear (°)", "z (mm)", np.degrees(angles), curves, 1e-2 * radius
    )
    return Study((figures,), (), (plot,), (_on_cylinder(pair, curves),))


def _on_cylinder(pair: PitchPair, curves: dict[str, Reals]) -> Picture:
    """A picture of those curves, each given as its z through one lobe."""
    radius, lobes = pair.rolling_distance, pair.mate_lobes
    stride = min(lobes, 15)
    rings = {name: np.tile(z[:-1:stride], lobes) for name, z in curves.items()}
    within = np.linspace(0, TURN / lobes, len(curves["Pitch"]))[:-1:stride]
    angles = (TURN / lobes * np.arange(lobes)[:, None] + within).ravel()

    def seen(z: Reals) -> Points:
        """From in front of +X, and above."""
        up = z * math.cos(_TILT) - radius * np.cos(angles) * math.sin(_TILT)
        return radius * np.sin(angles) - 1j * up

    floor = seen(np.full(len(angles), min(z.min() for z in rings.values()) - 0.06 * radius))
    lines = {name: seen(z) for name, z in rings.items()}
    top = min(line.imag.min() for line in lines.values())
    scale = min(230 / radius, 260 / (floor.imag.max() - top))

    def path(points: Points) -> str:
        moved = (points - 1j * top) * scale + (260 + 30j)
        return "M" + " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in moved.tolist())

    rulings = np.linspace(0, len(angles), 72, endpoint=False).astype(int)
    cage = path(floor) + "z" + "".join(path(np.r_[floor[k], lines["Pitch"][k]]) for k in rulings)
    marks = "".join(
        f'<path d="{path(line)}z" stroke="{_COLOURS[name]}" stroke-width="1.6"/>'
        for name, line in lines.items()
    )
    legend = "".join(f'<tspan fill="{_COLOURS[name]}">━ {name}\u2003</tspan>' for name in lines)
    height = (floor.imag.max() - top) * scale + 40
    return Picture(
        "Pitch curve on its cylinder",
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 520 {height:.0f}" role="img" '
        'aria-label="Pitch curve on its cylinder" font-family="sans-serif" font-size="12">'
        f'<text x="30" y="17">{legend}</text>'
        f'<g fill="none"><path d="{cage}" stroke="#8886"/>{marks}</g></svg>',
    )

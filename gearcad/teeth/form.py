"""A gear's tooth proportions, and where its teeth stand."""

import math
from dataclasses import dataclass

import numpy as np

from gearcad.design.gearing import Teeth
from gearcad.errors import DesignError, millimetres
from gearcad.numerics import Reals
from gearcad.pitch.sizing import Sized


@dataclass(frozen=True)
class ToothForm:
    """One gear's teeth as a rack would have them, in millimetres and radians."""

    module: float
    pressure_angle: float
    addendum: float
    dedendum: float
    thickness: float
    """Along the pitch curve, after profile shift and backlash."""

    @property
    def pitch(self) -> float:
        return math.pi * self.module

    @property
    def gap(self) -> float:
        return self.pitch - self.thickness


def backlash_of(teeth: Teeth, module: float) -> float:
    """The pair's total normal play."""
    if teeth.backlash is None:
        return 0.05 * module
    if teeth.backlash > 0.6 * module:
        cause = f"{teeth.backlash:g} mm would take too much from teeth of module {module:.4g}."
        remedy = {"teeth.backlash": millimetres(0.05 * module, 2)}
        raise DesignError("teeth.backlash", cause, remedy)
    return teeth.backlash


def tooth_forms(teeth: Teeth, module: float) -> tuple[ToothForm, ToothForm]:
    """The driver's form and the mate's. Each of the four flanks gives a quarter of the backlash."""
    angle = math.radians(teeth.pressure_angle)
    even = math.pi * module / 2 - backlash_of(teeth, module) / (2 * math.cos(angle))

    def form(shift: float) -> ToothForm:
        heights = (teeth.addendum + shift) * module, (teeth.dedendum - shift) * module
        return ToothForm(module, angle, *heights, even + 2 * shift * module * math.tan(angle))

    return form(teeth.shift), form(-teeth.shift)


@dataclass(frozen=True)
class Layout:
    """``count`` teeth, a pitch apart along a track from the one centred at ``start``."""

    start: float
    pitch: float
    count: int
    closed: bool
    repeats: int
    """How often the same run of teeth recurs round a closed gear."""

    @property
    def centres(self) -> Reals:
        """Of the teeth in one run."""
        return self.start + self.pitch * np.arange(self.count // self.repeats)

    @property
    def gaps(self) -> Reals:
        """The centres of the gaps on both sides of those teeth."""
        return self.start + self.pitch * (np.arange(self.count // self.repeats + 1) - 0.5)


def layouts(sized: Sized, phase: float, slide: float = 0.0) -> tuple[Layout, Layout]:
    """The driver's teeth and the mate's.

    A part with ends gets every tooth that can carry the contact during the travel, also when a
    helix slides them by up to ``slide`` millimetres either way.
    """
    rolling, pitch = sized.rolling, sized.pitch

    def layout(index: int) -> Layout:
        track, offset = rolling.tracks[index], phase + index / 2
        pitches = track.length / pitch
        if track.closed or (index and rolling.mate == "face"):
            count = round(pitches)
            repeats = math.gcd(count, track.lobes) if track.closed else 1
            return Layout(offset * pitch, pitch, count, track.closed, repeats)
        spare = 0.75 + slide / pitch
        first, last = math.ceil(-spare - offset), math.floor(pitches + spare - offset)
        return Layout((first + offset) * pitch, pitch, last - first + 1, False, 1)

    return layout(0), layout(1)

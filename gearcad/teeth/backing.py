"""The metal behind a gear's teeth, which closes their chain into the outline of a part.

Discs and sectors are here, since any gearing's driver is one. A gearing's own kinds of backing,
such as a ring's rim, are in its folder.
"""

import math
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from gearcad.cutters.tooth_form import ToothForm, ToothSpacing
from gearcad.design.body import Body, BodyForm
from gearcad.geometry.fit import weld
from gearcad.geometry.outline import Outline
from gearcad.numerics import TURN, Points
from gearcad.pitch.curve import PitchCurve

DEFAULT_RIM = 3.0
"""In modules: the metal behind the roots of a part that has no hub."""
_HUB_SHARE = 0.3, 0.9
"""The least and the greatest radius of a sector's hub, over that of its nearest root."""
_END_POINTS = 8
"""The points that draw the short stretch of root at each end of a sector's or a rack's blank."""
_MOST_FLARE = 0.3
"""Of the angle that a sector's teeth leave free: how far each of its sides may spread."""


@dataclass(frozen=True)
class Backing:
    """What stands behind a gear's teeth. ``size`` is its one dimension, if it needs one."""

    form: ClassVar[BodyForm]
    is_internal: ClassVar[bool] = False
    """Whether the teeth point towards the axis."""
    size: float = 0.0

    @classmethod
    def behind(cls, roots: Points, module: float, body: Body) -> Self:
        """The backing for teeth with these roots, with room for what the body asks for."""
        return cls()

    def close(self, teeth: Outline) -> Outline:
        """The closed contour that holds the teeth."""
        return weld(teeth)

    @property
    def rim(self) -> Outline | None:
        """The part's outer contour, if the teeth are in a hole."""
        return None

    def guide(self, clearance: float, thickness: float, length: float) -> tuple[Outline, ...]:
        """For a part without a shaft: the section of a wall that would hold it on a base plate."""
        return ()


class Disc(Backing):
    """A whole external gear."""

    form = BodyForm("disc", ("rim", "web"))


class Sector(Backing):
    """An external gear with ends. ``size`` is the radius of the hub that its sides lead to."""

    form = BodyForm("sector", ("rim", "web"), all_round=False)

    @classmethod
    def behind(cls, roots: Points, module: float, body: Body) -> Self:
        least, most = (share * float(np.abs(roots).min()) for share in _HUB_SHARE)
        return cls(min(max(least, body.central_reach() + 1.5 * body.least_wall(module)), most))

    def close(self, teeth: Outline) -> Outline:
        # The sides run tangent to the hub where there is room, which is the strongest.
        free, ends = TURN - swept_angle(teeth), (teeth.spans[-1, 3], teeth.spans[0, 0])
        flares = [min(math.acos(self.size / abs(end)), _MOST_FLARE * free) for end in ends]
        return closed_by_arc(teeth, self.size, flares[0], free - sum(flares))


def external_backing(closed: bool) -> type[Backing]:
    return Disc if closed else Sector


def rim_thickness(module: float, body: Body) -> float:
    """As given; or else the default, widened to take any bolt holes."""
    for_bolts = (body.bolt_diameter or 0) + 2.5 * body.least_wall(module)
    return body.rim or max(DEFAULT_RIM * module, for_bolts)


def swept_angle(teeth: Outline) -> float:
    """The angle about the axis from the start of a chain to its end."""
    return float(np.diff(np.unwrap(np.angle(np.r_[teeth.spans[:, 0], teeth.spans[-1, 3]]))).sum())


def closed_by_arc(teeth: Outline, radius: float, lead: float, sweep: float) -> Outline:
    """The chain, closed by two lines and an arc that starts at the angle ``lead`` past its end."""
    last, first = complex(teeth.spans[-1, 3]), complex(teeth.spans[0, 0])
    ends = radius * np.exp(1j * (np.angle(last) + lead + np.array([0, sweep])))
    back = Outline.of_arcs([last, *ends, first], [0, math.tan(sweep / 4), 0])
    return weld(Outline.join([teeth, back]))


def root_curve(pitch_curve: PitchCurve, spacing: ToothSpacing, form: ToothForm) -> Points:
    """Points on the curve that the roots lie on, over the toothed stretch."""
    return _parallel_curve(pitch_curve, spacing, -form.dedendum)


def tip_curve(pitch_curve: PitchCurve, spacing: ToothSpacing, form: ToothForm) -> Points:
    """The same for the tips, with the metal on the left."""
    return _parallel_curve(pitch_curve, spacing, form.addendum)[:: pitch_curve.side]


def blank_curve(pitch_curve: PitchCurve, spacing: ToothSpacing, form: ToothForm) -> Points:
    """The tip curve; but on a gear with ends it steps down to the root in the first and last gap.

    The part's sides start from those roots. A tool would leave the stub of a further tooth there.
    """
    if spacing.closed:
        return tip_curve(pitch_curve, spacing, form)
    first, last = spacing.gaps[0] + min(spacing.slide, 0), spacing.gaps[-1] + max(spacing.slide, 0)
    stretches = (
        (np.linspace(spacing.extent[0], first, _END_POINTS), -form.dedendum),
        (np.linspace(first, last, 4 * spacing.count + 720), form.addendum),
        (np.linspace(last, spacing.extent[1], _END_POINTS), -form.dedendum),
    )
    points = np.concatenate([pitch_curve.place(s, 1j * height) for s, height in stretches])
    return points[:: pitch_curve.side]


def _parallel_curve(pitch_curve: PitchCurve, spacing: ToothSpacing, height: float) -> Points:
    s = np.linspace(*spacing.extent, 4 * spacing.count + 720, endpoint=not spacing.closed)
    return pitch_curve.place(s, 1j * height)

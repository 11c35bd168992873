"""Closing a chain of teeth into a part's section: a disc, a ring, a sector or a rack."""

import math
from dataclasses import dataclass

import numpy as np

from gearcad.design.body import Body
from gearcad.numerics import TURN, Points
from gearcad.pitch.track import Track
from gearcad.plane.fit import weld
from gearcad.plane.outline import Outline
from gearcad.teeth.form import Layout, ToothForm

DEFAULT_RIM = 3.0
"""In modules."""


@dataclass(frozen=True)
class Backing:
    """What stands behind a gear's teeth."""

    kind: str
    """``disc``, ``ring``, ``sector``, ``segment`` (of a ring) or ``rack``."""
    size: float
    """A sector's hub radius, the outer radius of a ring or a segment, or the x of a rack's back."""

    def close(self, teeth: Outline) -> Outline:
        """The closed contour that holds the teeth."""
        if self.kind in ("disc", "ring"):
            return weld(teeth)
        last, first = complex(teeth.spans[-1, 3]), complex(teeth.spans[0, 0])
        if self.kind == "rack":
            back = [complex(self.size, last.imag), complex(self.size, first.imag)]
            return weld(Outline.join([teeth, Outline.of_arcs([last, *back, first])]))
        swept = float(np.diff(np.unwrap(np.angle(np.r_[teeth.spans[:, 0], last]))).sum())
        start, sweep = np.angle(last), -swept
        if self.kind == "sector":
            # The sides run tangent to the hub where there is room, which is the strongest.
            room = TURN - swept
            flares = [min(math.acos(self.size / abs(end)), 0.3 * room) for end in (last, first)]
            start, sweep = start + flares[0], room - sum(flares)
        ends = self.size * np.exp(1j * (start + np.array([0, sweep])))
        back_chain = Outline.of_arcs([last, *ends, first], [0, math.tan(sweep / 4), 0])
        return weld(Outline.join([teeth, back_chain]))


def backing(
    mate: str, track: Track, layout: Layout, form: ToothForm, body: Body, slide: float
) -> Backing:
    """For a part of the given kind of mate; the driver counts as external."""
    if layout.closed and mate == "external":
        return Backing("disc", 0)
    roots = root_curve(track, layout, form, slide)
    rim = body.rim or DEFAULT_RIM * form.module
    if mate in ("rack", "face"):
        return Backing("rack", float(roots.real.max()) + rim)
    if mate == "internal":
        return Backing("ring" if layout.closed else "segment", float(np.abs(roots).max()) + rim)
    nearest = float(np.abs(roots).min())
    return Backing("sector", min(max(0.3 * nearest, hub_needed(body)), 0.85 * nearest))


def hub_needed(body: Body) -> float:
    """The radius that a sector needs round its axis, to hold its bore and hub."""
    return body.bore or 0


def root_curve(track: Track, layout: Layout, form: ToothForm, slide: float = 0.0) -> Points:
    """Points on the curve that the roots lie on, over the toothed stretch."""
    spare = 0.0 if layout.closed else 0.3 * layout.pitch + slide
    first = layout.start - layout.pitch / 2 - spare
    s = np.linspace(first, first + layout.count * layout.pitch + 2 * spare, 4 * layout.count + 721)
    return track.place(s, -1j * form.dedendum)

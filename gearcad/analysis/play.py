"""The play between teeth that are made with errors, at the worst of every combination.

Moving one gear by d changes a gap by d·n, along the normal n of its contact. The sum of the gaps on
both sides of a tooth is the *backlash*, which a change Δa of the centres alters by
2·Δa·sin α·cos μ. But the two sides have unequal levers where the pitch curves stand at a slant μ.
What is left once the teeth have found the middle of their gaps is the *free play*, which alters by
2·Δa·sin α / cos μ. That decides whether the gears bind.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearcad.analysis.contacts import Contacts
from gearcad.design.tolerances import Errors
from gearcad.numerics import Reals
from gearcad.results import Figures, Row

_MARGIN = 1.1
"""On a backlash that is advised or chosen."""


@dataclass(frozen=True, kw_only=True)
class AsMade(Figures):
    """In millimetres, normal to the flanks; each ``_angle`` is the driver's travel in degrees."""

    section = "as_made"
    backlash: float
    """As designed."""
    least_backlash: float
    least_backlash_angle: float | None
    most_backlash: float
    most_backlash_angle: float | None
    free_play: float
    """The least. Below 0, the gears bind."""
    free_play_angle: float | None
    tip_clearance: float
    contact_ratio: float
    """The least, at the widest centres."""
    lost_motion: float | None = None
    """The most by which the output can be moved to and fro while the input is held."""
    output_error: float | None = None
    """The most by which the errors move the driven output from its place, either way."""
    unit: str | None = None

    @property
    def backlash_needed(self) -> float:
        return with_margin(self.backlash - self.free_play)

    def rows(self) -> Iterator[Row]:
        yield "Backlash as made", f"{self.least_backlash:.4f} to {self.most_backlash:.4f} mm"
        yield "Tip clearance as made", f"at least {self.tip_clearance:.3f} mm"
        yield "Contact ratio as made", f"at least {self.contact_ratio:.2f}"
        if self.unit:
            unit = self.unit if self.unit == "°" else f" {self.unit}"
            yield "Lost motion", f"at most {self.lost_motion:.3g}{unit}"
            yield "Output error", f"within ±{self.output_error:.3g}{unit}"


@dataclass(frozen=True)
class Play:
    """At each of a mesh's poses: the least and the most backlash, and the free play, normal to the
    flanks; and the lost motion and the mate's error of position, as lengths of the pitch curve."""

    least: Reals
    most: Reals
    free: Reals
    lost: Reals
    error: Reals


def play_of(contacts: Contacts, backlash: float, errors: Errors, direction: int) -> Play:
    """The play through the cycle. ``direction`` is the way that s goes as the gears drive."""
    sides = [_extreme_contacts(contacts, facing) for facing in (-direction, direction)]
    (tight, tight_lever), (loose, loose_lever) = (
        (each[:, :3], each[:, 3]) for each in np.swapaxes(sides, 0, 1)
    )
    tight_gap, loose_gap = (backlash / 2 + way * 2 * errors.profile for way in (-1, 1))

    def shift(normals: Reals) -> Reals:
        """Of both gaps together. Centres move along X, and a runout may point any way."""
        x, y, _ = normals.sum(axis=0)
        return np.asarray(errors.center_distance * np.abs(x) + errors.runout * np.hypot(x, y))

    weights = 2 / tight_lever / (1 / tight_lever).sum(axis=0)
    drive, lever = np.abs(np.array([tight[0], loose[0]])), np.minimum(tight_lever, loose_lever)[0]
    moved = errors.center_distance * drive[:, 0].max(axis=0) + errors.runout
    return Play(
        least=2 * tight_gap - shift(tight),
        most=2 * loose_gap + shift(loose),
        free=2 * tight_gap - shift(tight * weights[:, None]),
        lost=loose_gap * (1 / loose_lever).sum(axis=0) + shift(loose / loose_lever[:, None]),
        error=(2 * errors.profile + moved) / lever,
    )


def _extreme_contacts(contacts: Contacts, facing: int) -> Reals:
    """At each pose, the normal and the lever of the contact that closes fastest as the centres do,
    and of the one that opens most slowly. They differ only along the teeth of a face gear."""
    touching = contacts.touching(facing)
    found, order = (
        np.full((2, 4, len(contacts.s)), np.nan),
        np.argsort(touching.normal[:, 0] / touching.lever),
    )
    for table, rows in zip(found, (order, order[::-1]), strict=True):
        table[:, touching.pose[rows]] = np.c_[touching.normal, touching.lever][rows].T
    return np.apply_along_axis(contacts.filled, -1, found)


def backlash_for(errors: Errors, pressure_angle: float, obliquity: float) -> float:
    """A backlash that leaves some free play. Both angles are the greatest, in radians."""
    closing = 2 * errors.closing * math.sin(pressure_angle) / math.cos(obliquity)
    return with_margin(4 * errors.profile + closing)


def with_margin(backlash: float) -> float:
    """The backlash with a margin, rounded up to two digits."""
    step = 10.0 ** (math.floor(math.log10(max(backlash, 1e-3))) - 1)
    return round(math.ceil(_MARGIN * backlash / step) * step, 6)

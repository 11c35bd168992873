"""The paths of contact of flat gears, from the intervals that the verifier measured.

A flank that crosses the pitch curve at s₀ touches its partner at the distance λ = ±(s₀ − s)·cos α
from the pitch point, positive towards the driver's tip. For each length rolled, the contact moves
along the driver's flank by sin α + κ₁λ and along the mate's by sin α − κ₂λ. A flank's curvature is
its gear's κ over that speed, which is the Euler–Savary equation. These follow from the generalised
involute in `cutters.envelope`; for round gears they are the textbook's formulas.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gearcad.analysis.contact_marks import ACROSS, ContactMarks
from gearcad.analysis.contacts import (
    SAMPLES,
    ContactPaths,
    Contacts,
    height_on_circle,
    specific_sliding,
)
from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.numerics import Reals, in_space
from gearcad.verify.contact import ContactIntervals
from gearcad.verify.measured_mesh import MeasuredMesh
from gearcad.verify.plane_mesh import PlaneMesh
from gearcad.verify.stepped_mesh import SteppedMesh


def flank_crossings(mesh: MeasuredMesh, thickness: float) -> Reals:
    """s₀ for each of the mesh's intervals of contact. ``thickness`` is of the driver's teeth."""
    return _crossings(mesh.intervals, mesh.spacings[0], thickness)


def touching_intervals(intervals: ContactIntervals, play: float) -> tuple[Reals, Reals, Reals]:
    """The start, the end and the flank's whole length of contact, once the flanks touch.

    The intervals are those of flanks that stand apart, by ``play`` along the pitch curve. Once they
    touch, the mate's tip is nearer to the pitch point by that gap.
    """
    gap = np.minimum(play, (intervals.end - intervals.start) / 2)
    start = intervals.start + gap * (intervals.facing < 0)
    end = intervals.end - gap * (intervals.facing > 0)
    flank = 2 * intervals.tooth + (intervals.facing > 0)
    return start, end, np.bincount(flank, end - start)[flank]


def plane_contacts(mesh: PlaneMesh, thickness: float, lead: float, slide: float = 0.0) -> Contacts:
    """The paths of contact in one plane section. ``lead`` is the tangent of the helix angle.

    In a section whose teeth have slid along the pitch curve, each is taken to stay in contact for
    as long as it does in the section that was measured.
    """
    spacing, found = mesh.gears[0].spacing, mesh.intervals
    intervals = replace(found, start=found.start + slide, end=found.end + slide)
    paths = _paths(mesh, intervals, replace(spacing, start=spacing.start + slide), thickness, lead)
    return Contacts(paths, spacing.pitch, mesh.period or mesh.cycle, bool(mesh.period))


def plane_marks(
    mesh: PlaneMesh, thickness: float, width: float, slide: Callable[[Reals], Reals]
) -> ContactMarks:
    """The contact marks across the face. ``slide`` gives the helix's shift along s at each z."""
    sections = zip(width * ACROSS, slide(width * ACROSS), strict=True)
    return ContactMarks.together(
        [ContactMarks.of(plane_contacts(mesh, thickness, 0, by)).moved(z) for z, by in sections]
    )


def stepped_contacts(mesh: SteppedMesh, thickness: float) -> Contacts:
    """The paths of contact of a stepped mesh, from each stretch between its steps."""
    polar, both = mesh.pair.polar, zip(mesh.gears[0].stretches, mesh.intervals, strict=True)
    paths = [
        _paths(mesh, own, each.spacing, thickness, 0, (each.start, each.pitch_curve.length))
        for each, own in both
    ]
    lobe = polar.length / polar.lobes
    return Contacts(ContactPaths.together(paths), mesh.pitch, lobe, polar.closed)


def _crossings(intervals: ContactIntervals, spacing: ToothSpacing, thickness: float) -> Reals:
    return spacing.start + intervals.tooth * spacing.pitch + intervals.facing * thickness / 2


def _paths(
    mesh: PlaneMesh | SteppedMesh,
    intervals: ContactIntervals,
    spacing: ToothSpacing,
    thickness: float,
    lead: float,
    stretch: tuple[float, float] | None = None,
) -> ContactPaths:
    """Between two steps, the intervals' s counts from the start of that ``stretch``, which is given
    with its length. Beyond its ends, the curves are taken to go on as they end."""
    offset, length = stretch or (0.0, 0.0)
    pair, facing = mesh.pair, intervals.facing[:, None]
    crossing = offset + _crossings(intervals, spacing, thickness)
    sine, cosine = math.sin(mesh.pressure_angle), math.cos(mesh.pressure_angle)
    start, end, in_contact = touching_intervals(intervals, mesh.half_backlash / cosine)
    start, end = offset + start, offset + end
    s = np.linspace(start, end, SAMPLES).T
    distance = facing * (crossing[:, None] - s) * cosine
    within = s.clip(offset + 1e-6 * length, offset + (1 - 1e-6) * length) if stretch else s
    (point, tangent, own), (_, _, mates) = (each.frame(within) for each in pair.curves)
    radius = np.abs(point)
    tangent = tangent * point.conj() / radius  # With the pitch point on +X.
    normal = tangent * (facing * cosine - 1j * sine)
    driver = -1j * (radius + distance * normal) * tangent.imag / radius
    mate = driver + 1j * (own + mates) * distance * normal
    speeds = np.stack([sine + own * distance, sine - mates * distance], -1)
    sliding, speeds = specific_sliding(speeds)
    local, tilt = distance * complex(cosine, sine), lead * cosine
    return ContactPaths(
        facing=intervals.facing,
        crossing=crossing,
        contact_ratio=in_contact / spacing.pitch,
        start=start,
        end=end,
        place=in_space(radius + distance * normal, np.zeros(())),
        normal=in_space(normal, -facing * tilt) / math.hypot(1, tilt),
        velocity=in_space(np.stack([driver, mate], axis=-1), np.zeros(())),
        curvature=np.abs(own + mates) * sine / speeds.prod(axis=-1),
        height=np.stack([height_on_circle(local, own), height_on_circle(-local, mates)], axis=-1),
        sliding=sliding,
    )

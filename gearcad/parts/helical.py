"""Helical teeth as spline surfaces through their plane sections, and as triangles."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from gearcad.geometry.outline import Cubics, Outline, Role
from gearcad.numerics import Indices, Points, Reals, clamp, cross, in_space, unit
from gearcad.parts.solids import HelicalWall, Patch
from gearcad.teeth.family import SectionFamily, in_batches
from gearcad.teeth.gear import Gear
from gearcad.teeth.helix import STRIPS, strip_points
from gearcad.teeth.outline import SHORTEST_EDGE

_SPANS = (2, 4, 6, 9, 13, 19, 28, 42)
"""The numbers of spline spans that are tried across one strip of a tooth."""
_FILLET_SPANS = 6
"""The search starts here for a fillet, which needs about so many."""
_PROBES = 4
"""For each span: the exact points from which its distance is measured."""
_MOST_SECTIONS = 65
"""Through the face width. Only a crease needs more, and that error is reported."""


def wall_slides(slide: float, module: float) -> Reals:
    """Of the sections that a wall needs at first, if its teeth slide so far in all.

    The surfaces are drawn through the even ones, and measured against the odd ones.
    """
    count = 5
    while count < _MOST_SECTIONS and abs(slide) / (count - 1) > 2.5 * module:
        count = 2 * count - 1
    return np.linspace(0, slide, 2 * count - 1)


def helical_wall(
    family: SectionFamily, bottom: Gear, height: float, herringbone: bool, tolerance: float
) -> tuple[HelicalWall, float]:
    """The teeth from z = 0 to ``height``, and a mirror image above that for a herringbone.

    ``family`` has the sections at `wall_slides`, of which ``bottom`` is the first. Also gives the
    greatest distance found between the surfaces and exact sections that lie midway between those
    they were drawn through.
    """
    probes = np.arange(3) * (len(family.distances) // 2)
    spans = [_spans_needed(family, probes, strip, 0.4 * tolerance) for strip in range(len(STRIPS))]
    while True:
        nets, error = _nets(family, spans)
        if error <= 0.8 * tolerance or len(family.distances) > 2 * _MOST_SECTIONS - 2:
            break
        family = family.refined()
    band = _band(bottom, nets, height)
    bands = (band, tuple(_mirrored(patch, height) for patch in band)) if herringbone else (band,)
    return HelicalWall(bands, _back(bottom.outline)), error


def wall_section(wall: HelicalWall, z: float) -> Points:
    """Points round a closed wall, at a height within its first band."""
    band, u = wall.bands[0], np.linspace(0, 1, 6, endpoint=False)
    v = np.array([z / band[0].poles[0, -1, 2]])
    return np.concatenate([patch.grid(u, v)[:, 0, :2] for patch in band]) @ [1, 1j]


def _nets(family: SectionFamily, spans: Sequence[int]) -> tuple[list[BSpline], float]:
    """For each strip, its poles as a spline across the face; and the greatest error of any."""
    sections, run = np.arange(len(family.distances)), family.gear.spacing.run
    shares, drawn = sections / sections[-1], sections[::2]
    # Interpolation is linear in the sections, so one set of weights serves every strip.
    weights = make_interp_spline(shares[drawn], np.eye(len(drawn)))
    between, nets, errors = weights(shares), [], []
    for strip, size in enumerate(spans):
        rows = [
            _poles(*strip_points(family, each, strip, np.arange(size + 1) / size))
            for each in in_batches(drawn, run)
        ]
        poles = np.concatenate(rows).reshape(len(drawn), -1)
        net = (weights.c @ poles).reshape(len(drawn), -1, 2 * size + 2)
        nets.append(BSpline(weights.t, net, weights.k))
        for each in in_batches(sections[1::2], run):
            exact = strip_points(family, each, strip, _probe_shares(size)[1:-1])[0]
            errors.append(_deviation((between[each] @ poles).reshape(len(exact), -1), exact))
    return nets, max(errors)


def _probe_shares(spans: int) -> Reals:
    return np.arange(_PROBES * spans + 1) / (_PROBES * spans)


def _poles(points: Points, tangents: Points) -> Points:
    """For each row, the poles of a smooth cubic through those points and unit tangents."""
    spans = points.shape[1] - 1
    chords = np.abs(points[:, 1:] - points[:, :-1])
    chords *= 1 + np.angle(tangents[:, 1:] * tangents[:, :-1].conj()) ** 2 / 24
    first_and_last = chords[:, :: spans - 1]
    handles = np.empty(points.shape)
    handles[:, 1:-1] = (chords[:, 1:] + chords[:, :-1]) / 2
    handles[:, ::spans] = np.maximum(
        1.5 * first_and_last - 0.5 * chords[:, [1, -2]], 0.3 * first_and_last
    )
    poles = points[..., None] + (handles / 3 * tangents)[..., None] * [-1, 1]
    poles[:, 0, 0], poles[:, -1, 1] = points[:, 0], points[:, -1]
    return np.asarray(poles.reshape(len(points), -1))


def _deviation(poles: Points, exact: Points) -> float:
    """How far rows of exact points, at the inner `_probe_shares`, lie from those splines."""
    count, joints = poles.shape[1] // 2 - 1, (poles[:, ::2] + poles[:, 1::2]) * 0.5
    joints[:, 0], joints[:, -1] = poles[:, 0], poles[:, -1]
    spans = np.stack([joints[:, :-1], poles[:, 1:-1:2], poles[:, 2::2], joints[:, 1:]], axis=-1)
    cubics, first = Cubics.of_spans(spans.reshape(-1, 4)), count * np.arange(len(poles))[:, None]
    place = count * _probe_shares(count)[1:-1]

    def on_spline(place: Reals) -> tuple[Points, Points]:
        span = np.minimum(place.astype(int), count - 1)
        return cubics[first + span].at(place - span)

    near, velocity = on_spline(place)
    for _ in range(2):
        place = clamp(place + clamp(((exact - near) / (velocity + 1e-30)).real, -1, 1), 0, count)
        near, velocity = on_spline(place)
    return float(np.abs(cross(unit(velocity), exact - near)).max())


def _spans_needed(family: SectionFamily, sections: Indices, strip: int, tolerance: float) -> int:
    """The fewest of ``_SPANS`` that follow the strip in those sections, or else the most."""
    batches = in_batches(sections, family.gear.spacing.run)

    def is_enough(index: int) -> bool:
        for batch in batches:
            points, tangents = strip_points(family, batch, strip, _probe_shares(_SPANS[index]))
            poles = _poles(points[:, ::_PROBES], tangents[:, ::_PROBES])
            if not _deviation(poles, points[:, 1:-1]) < tolerance:
                return False
        return True

    first = _SPANS.index(_FILLET_SPANS) if STRIPS[strip] == Role.FILLET else 0
    index = next(filter(is_enough, range(first, len(_SPANS) - 1)), len(_SPANS) - 1)
    while 0 < index <= first and is_enough(index - 1):
        index -= 1
    return _SPANS[index]


def _band(gear: Gear, nets: Sequence[BSpline], height: float) -> tuple[Patch, ...]:
    """The strips of every tooth in order, with the metal on their left."""
    spacing, pitch_curve, knots_v = gear.spacing, gear.pitch_curve, nets[0].t
    heights = height * np.convolve(knots_v[1:-1], np.ones(3) / 3, "valid")
    teeth = spacing.run
    run = [
        (role, net.c[:, tooth].T)
        for tooth in range(teeth)
        for role, net in zip(STRIPS, nets, strict=True)
    ]
    run += [] if spacing.closed else [(Role.ROOT, nets[0].c[:, -1].T)]
    shortest = SHORTEST_EDGE * gear.form.module
    kept = [
        poles
        for role, poles in run
        if role != Role.ROOT or abs(poles[-1] - poles[0]).min() > shortest
    ]
    turn = (pitch_curve.turn or 0) * pitch_curve.lobes / spacing.repeats
    grids = [poles * np.exp(1j * turn * copy) for copy in range(spacing.repeats) for poles in kept]
    grids = grids if pitch_curve.side > 0 else [poles[::-1] for poles in reversed(grids)]
    for index in range(0 if spacing.closed else 1, len(grids)):
        grids[index][0] = grids[index - 1][-1]

    knots_u = {size: _double_knots(size) for size in set(map(len, grids))}
    return tuple(Patch(in_space(poles, heights), knots_u[len(poles)], knots_v) for poles in grids)


def _double_knots(poles: int) -> Reals:
    """Of a cubic with that many poles, whose even spans share their tangents."""
    return np.r_[0, 0, np.repeat(np.linspace(0, 1, poles // 2), 2), 1, 1]


def _mirrored(patch: Patch, height: float) -> Patch:
    poles = patch.poles[:, ::-1] * [1, 1, -1] + [0, 0, 2 * height]
    return Patch(poles, patch.knots_u, 1 - patch.knots_v[::-1])


def _back(outline: Outline) -> Outline | None:
    """The straight edges that close an open run of teeth."""
    edges = np.flatnonzero(outline.role == Role.BODY)
    if not len(edges):
        return None
    corners = [*outline.spans[outline.first[edges], 0], outline.spans[-1, 3]]
    return Outline.of_arcs(corners, list(outline.bulge[edges]))

"""The paths of contact between a face gear and its pinion, and the sections of its teeth.

Curvatures are measured on the surfaces themselves. Along a line of contact they have none against
each other, so their curvature across it is the sum of all four principal ones.
"""

import numpy as np

from gearcad.analysis.contacts import (
    SAMPLES,
    ContactPaths,
    Contacts,
    height_on_circle,
    specific_sliding,
)
from gearcad.analysis.roots import POINTS, ToothProfiles, profiles_in_frames
from gearcad.cutters.tool import FLANK, RADIAL
from gearcad.gearing.face.envelope import ContactPoints, FaceEnvelope
from gearcad.gearing.face.gaps import FINE, PROBES, ProfilePoints
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.geometry.outline import Role
from gearcad.numerics import Indices, Points, Reals, dot
from gearcad.pitch.pair import PitchPair
from gearcad.teeth.gear import Gear

_SECTIONS = 5
"""Each stands in the middle of an equal share of the width."""
_STEP = 1e-4
"""Of u, and of a module: for derivatives."""
_INSTANT = 1e-14
"""In millimetres rolled: less than rounding can tell from none."""
_FLATTENED = 1e-15
"""The share of its trace squared below which a metric's determinant is only rounding."""


def face_contacts(
    envelope: FaceEnvelope, pair: PitchPair, pinion: Gear, radii: tuple[float, float]
) -> Contacts:
    """Between ``radii``. The envelope is the pinion's own, whatever tool really cuts the gear."""
    spacing, form = envelope.spacing, envelope.form
    side, radius = (
        each.reshape(-1, 1)
        for each in np.meshgrid(
            np.arange(2 * envelope.run), np.linspace(*radii, 2 * _SECTIONS + 1)[1::2]
        )
    )
    u = np.linspace(FLANK + _STEP, RADIAL - 2 * _STEP, 3 * SAMPLES) + 0 * radius
    rough = envelope.at(side, radius, u)
    # How far each point is from leaving either flank. Undercut ones run backwards.
    margin = np.minimum(
        form.addendum - envelope.foot(side, rough)[1],
        pinion.form.addendum - _height_on_pinion(envelope, side, u, rough.s),
    )
    advances = rough.advances(side) > 0
    is_sound = rough.found & np.c_[advances, advances[:, -1]] & np.c_[advances[:, 0], advances]
    first, last = _longest_run(np.where(is_sound, margin, -np.inf))
    kept = last > first + 1
    side, radius = side[kept], radius[kept]
    places = np.linspace(first, last, 3 * SAMPLES).T[kept]
    u, s = (
        _interpolated_by_row(places, np.arange(u.shape[1]), each[kept]) for each in (u, rough.s)
    )
    order = np.argsort(s, axis=1)
    s, u = (np.take_along_axis(each, order, 1) for each in (s, u))
    near = np.linspace(s[:, 0], s[:, -1], SAMPLES).T
    u = _interpolated_by_row(near, s, u)
    contact = envelope.at(side, radius, u, near)
    place, normal, velocity = _motion(envelope, pair, contact)
    curvature, speeds = _across_the_line(envelope, side, u, contact, normal, velocity)
    own = (side[:, 0] + 1) % (2 * envelope.run)
    facing, period = 2 * (own % 2) - 1, envelope.run * spacing.pitch
    crossing = pinion.spacing.start + own // 2 * spacing.pitch + facing * pinion.form.thickness / 2
    heights = _height_on_pinion(envelope, side, u, contact.s), envelope.foot(side, contact)[1]
    paths = ContactPaths(
        facing=facing,
        crossing=crossing,
        contact_ratio=(near[:, -1] - near[:, 0]) / spacing.pitch,
        start=near[:, 0],
        end=near[:, -1],
        place=place,
        normal=normal,
        velocity=velocity,
        curvature=curvature,
        height=np.stack(heights, axis=-1),
        sliding=specific_sliding(speeds)[0],
    )
    return Contacts(paths, spacing.pitch, period, True)


def _height_on_pinion(envelope: FaceEnvelope, side: Indices, u: Reals, s: Reals) -> Reals:
    """The height of the tool's points above its pitch curve."""
    on_curve, tangent, curvature = envelope.tool.frame(s)
    local = ((envelope.tool_points(side, u)[0] - on_curve) * tangent.conj()).conj()
    return height_on_circle(local, curvature)


def _longest_run(margin: Reals) -> tuple[Reals, Reals]:
    """In each row, the places between which the margin stays positive for longest."""
    inside, index, every = margin > 0, np.arange(margin.shape[1]), np.arange(len(margin))
    since = index - np.maximum.accumulate(np.where(inside, -1, index), axis=1)
    last = since.argmax(axis=1)
    first = np.minimum(last + 1 - since.max(axis=1), last)
    padded = np.pad(np.maximum(margin, -1e9), ((0, 0), (1, 1)), constant_values=-1e9)

    def beyond(end: Indices, way: int) -> Reals:
        here, outside = padded[every, end + 1], padded[every, end + 1 + way]
        return np.asarray(end + way * np.clip(here / np.maximum(here - outside, 1e-12), 0, 1))

    return beyond(first, -1), beyond(last, 1)


def _interpolated_by_row(wanted: Reals, known: Reals, values: Reals) -> Reals:
    rows = zip(wanted, np.broadcast_to(known, values.shape), values, strict=True)
    return np.array([np.interp(*row) for row in rows]).reshape(wanted.shape)


def _in_mesh(level: Points, z: Reals, turned: Reals) -> Reals:
    """A vector of the face gear, in the mesh's frame. The pinion's axis is Z there."""
    seen = level * np.exp(-1j * turned)
    return np.stack([-z, seen.imag, seen.real], axis=-1)


def _motion(
    envelope: FaceEnvelope, pair: PitchPair, contact: ContactPoints
) -> tuple[Reals, Reals, Reals]:
    """The contacts' places, their normals, and the velocities of both gears there."""
    level = contact.radius * np.exp(1j * contact.angle)
    x, y, z = np.moveaxis(_in_mesh(level, contact.z - pair.center_distance, contact.turned), -1, 0)
    t = pair.angle_at(contact.s)
    turning = 1 / pair.polar.speed(t)[..., None]
    pinion = np.stack([y, -x, 0 * x], axis=-1) * turning
    gear = np.stack([0 * x, -z, y], axis=-1) * turning * pair.ratio(t)[..., None]
    normal = np.stack([-contact.normal.real, -contact.normal.imag, 0 * x], axis=-1)
    return np.stack([x, y, z], axis=-1), normal, np.stack([pinion, gear], axis=-2)


def _across_the_line(
    envelope: FaceEnvelope,
    side: Indices,
    u: Reals,
    contact: ContactPoints,
    normal: Reals,
    velocity: Reals,
) -> tuple[Reals, Reals]:
    """The relative curvature, and the speeds of the line of contact over both flanks."""

    def seen(each: ContactPoints) -> Reals:
        outward = envelope.normals(each)
        point = _in_mesh(each.radius * np.exp(1j * each.angle), each.z, contact.turned)
        return np.stack(
            [point, _in_mesh(outward[..., :2] @ [1, 1j], outward[..., 2], contact.turned)]
        )

    up = envelope.at(side, contact.radius, u + _STEP, contact.s)
    out = envelope.at(side, contact.radius + _STEP * envelope.form.module, u, contact.s)
    moves, turns = np.stack([seen(each) - seen(contact) for each in (up, out)], axis=-2)
    metric, bending = (moves @ each.swapaxes(-1, -2) for each in (moves, turns))
    of_gear = _summed_curvature(metric, bending)
    here, onward = (envelope.tool_points(side, each)[:2] for each in (u, u + _STEP))
    move, turn = np.subtract(onward, here)
    # The tool's normals point into it.
    of_pinion = -dot(move, turn) / np.maximum(np.abs(move) ** 2, 1e-300)
    by_u, by_radius = ((each.s - contact.s)[..., None] for each in (up, out))
    across = np.cross(normal, moves[..., 1, :] * by_u - moves[..., 0, :] * by_radius)
    across /= np.maximum(np.linalg.norm(across, axis=-1, keepdims=True), 1e-300)
    # Where a stretch of the flank touches all at once, the line crosses it in no time.
    on_gear = (across * moves[..., 0, :] / np.where(by_u == 0, _INSTANT, by_u)).sum(axis=-1)
    on_pinion = on_gear - (across * (velocity[..., 0, :] - velocity[..., 1, :])).sum(axis=-1)
    return np.abs(of_gear + of_pinion), np.abs(np.stack([on_pinion, on_gear], axis=-1))


def _summed_curvature(metric: Reals, bending: Reals) -> Reals:
    """Both principal curvatures together: the trace of the first fundamental form's inverse times
    the second. Where the surface has no extent one way, it is the curvature the other way."""
    (e, f), (_, g) = np.moveaxis(metric, (-2, -1), (0, 1))
    (by_u, mixed), (other, by_v) = np.moveaxis(bending, (-2, -1), (0, 1))
    area, size, twist = e * g - f * f, np.maximum((e + g) ** 2, 1e-300), f * (mixed + other)
    whole = (g * by_u - twist + e * by_v) / np.maximum(area, _FLATTENED * size)
    return np.where(area > _FLATTENED * size, whole, (e * by_u + twist + g * by_v) / size)


def face_profiles(gear: FaceGear, profiles: ProfilePoints) -> ToothProfiles:
    """In the middle of the face, unrolled."""
    envelope, radii = gear.envelope, np.abs(profiles.level[:, 0])
    section = np.abs(radii - gear.inner_radius - gear.width / 2).argmin()
    tip = profiles.first_probe(Role.TIP)
    feet = (
        profiles.first_probe(Role.FILLET),
        profiles.first_probe(Role.FILLET, later=True) + PROBES[Role.FILLET],
    )
    index = np.linspace(
        FINE * np.array(feet), FINE * np.array([tip, tip + PROBES[Role.TIP]]), POINTS
    ).T
    teeth = FINE * profiles.per_tooth * np.arange(profiles.run)[:, None, None]
    level, z = profiles.at(np.array(section), teeth + index.round().astype(int))
    curve, centres = envelope.pitch_curve, envelope.spacing.centres[: profiles.run]
    middle = curve.frame(centres)[0].imag[:, None, None]
    beside = np.angle(level * np.exp(-1j * middle / envelope.pitch_radius)) * radii[section]
    return profiles_in_frames(-z + 1j * (middle + beside), curve, envelope.spacing)

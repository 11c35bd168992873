"""The paths of contact of bevel gears, at their outer end.

They follow as in `analysis.plane_contacts`, with the line of action bent to a great circle. At the
angle d along it, a contact moves over the driver's flank by sin α·cos d + κ₁R·sin d for each length
rolled, and over the mate's by sin α·cos d − κ₂R·sin d. Vectors are in axes that go with the pitch
line: Z runs along it to the apex, and X is square to it, towards the mate. Only the contacts'
places are turned back into the mesh's own axes.
"""

import math

import numpy as np

from gearcad.analysis.contacts import (
    SAMPLES,
    ContactPaths,
    Contacts,
    height_on_circle,
    specific_sliding,
)
from gearcad.analysis.plane_contacts import flank_crossings, touching_intervals
from gearcad.gearing.bevel.mesh import ConeMesh
from gearcad.numerics import in_space, unit


def cone_contacts(mesh: ConeMesh, thickness: float) -> Contacts:
    """``thickness`` is of the driver's teeth."""
    intervals, sphere, pitch = mesh.intervals, mesh.pair.sphere, mesh.spacings[0].pitch
    sine, cosine = math.sin(mesh.pressure_angle), math.cos(mesh.pressure_angle)
    start, end, in_contact = touching_intervals(intervals, mesh.half_backlash / cosine)
    crossing, facing = flank_crossings(mesh, thickness), intervals.facing[:, None]
    s = np.linspace(start, end, SAMPLES).T
    angle = facing * (crossing[:, None] - s) * cosine / sphere.radius
    (point, tangent, own), (_, _, mates) = (each.frame(s) for each in mesh.pair.curves)
    cone, tangent = sphere.polar_angle(point), tangent * unit(point).conj()
    action = tangent * (facing * cosine - 1j * sine)
    contact = sphere.radius * in_space(action * np.sin(angle), -np.cos(angle))
    turning = tangent.imag / (sphere.radius * np.sin(cone))
    spin = -turning[..., None] * in_space(np.sin(cone) + 0j, np.cos(cone))
    spins = np.stack([spin, spin + in_space(0j * own, own + mates)], axis=-2)
    rolling, lever = sine * np.cos(angle), sphere.radius * np.sin(angle)
    sliding, speeds = specific_sliding(
        np.stack([rolling + own * lever, rolling - mates * lever], -1)
    )
    local = sphere.from_pole(angle) * complex(cosine, sine)
    upright = (contact[..., 0] + 1j * contact[..., 2]) * np.exp(1j * cone)
    paths = ContactPaths(
        facing=intervals.facing,
        crossing=crossing,
        contact_ratio=in_contact / pitch,
        start=start,
        end=end,
        place=in_space(upright.real + 1j * contact[..., 1], upright.imag),
        normal=in_space(action * np.cos(angle), np.sin(angle)),
        velocity=np.cross(spins, contact[..., None, :]),
        curvature=(own + mates) * sine / speeds.prod(axis=-1),
        height=np.stack([height_on_circle(local, own), height_on_circle(-local, mates)], axis=-1),
        sliding=sliding,
    )
    return Contacts(paths, pitch, mesh.period or mesh.cycle, bool(mesh.period))

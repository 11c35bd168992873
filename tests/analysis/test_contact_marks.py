"""The marked contacts are held against the parts' own triangles."""

import numpy as np
import pytest
import trimesh

from gearcad.design.read import load_design
from gearcad.geometry.placement import inverse
from gearcad.mechanism.build import build_mechanism
from gearcad.parts.tessellation import triangulate

OVAL = {"type": "ellipse", "semi_major": 20, "eccentricity": 0.1, "lobes": 2}
TEETH = {"count": 18, "backlash": 0.02}
ROUND = {"type": "circle", "radius": 15}
HELIX = TEETH | {"helix_angle": 20}
DESIGNS = {
    "spur": {},
    "rack": {"mate": {"type": "rack"}},
    "helical train": {"teeth": HELIX, "stage": [{}]},
    "herringbone": {"teeth": HELIX | {"herringbone": True}},
    "face": {"mate": {"type": "face", "lobes": 4}},
    "bevel after a pair": {
        "stage": [{"curve": ROUND, "mate": {"type": "bevel", "shaft_angle": 70}}]
    },
    "steps": {"curve": {"type": "formula", "radius": "16*exp(0.1*t)", "steps": True}},
    "planetary": {"curve": ROUND, "planetary": {"planet_teeth": 18}},
}


def distances(member, travel, points):
    mesh = triangulate(member.part.solid, 0.005)
    corners, back = mesh.vertices[mesh.faces], inverse(member.pose(travel))
    low, high = corners.min(axis=1) - 0.5, corners.max(axis=1) + 0.5
    for point in points @ back[:3, :3].T + back[:3, 3]:
        near = corners[((low < point) & (point < high)).all(axis=1)]
        feet = trimesh.triangles.closest_point(near, np.tile(point, (len(near), 1)))
        yield np.nanmin(np.linalg.norm(feet - point, axis=1))


@pytest.mark.parametrize("name", DESIGNS)
def test_every_mark_lies_on_both_gears(name):
    design = load_design({"curve": OVAL, "teeth": TEETH} | DESIGNS[name])
    mechanism, travel = build_mechanism(design, advise=False), np.array(2.3)
    for mesh in mechanism.distinct_meshes:
        marks, frame = mesh.marks(), mesh.frame_at(travel)
        s = np.full(len(marks.start), mesh.pair.arc(mesh.motion.angle(travel)))
        s = marks.start + (s - marks.start) % marks.period if marks.period else s
        shares = (s - marks.start) / (marks.end - marks.start)
        points = np.array(
            [
                [np.interp(share, np.linspace(0, 1, len(path)), axis) for axis in path.T]
                for share, path in zip(shares, marks.points, strict=True)
                if 0 <= share <= 1
            ]
        )
        assert len(points) >= 10
        for part in mesh.names:
            found = distances(
                mechanism.by_name[part], travel, points @ frame[:3, :3].T + frame[:3, 3]
            )
            assert max(found) < 0.03, part

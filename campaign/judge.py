"""Judging a build from its files alone, with public libraries and nothing of gearcad's."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import ezdxf
import manifold3d
import numpy as np
import shapely
import shapely.affinity
import trimesh
from scipy.optimize import minimize_scalar

PARTS = ("driver", "driven")
_MOST_TEETH_IN_STEP = 200
"""The kernel takes minutes to read many more back."""


class FaultError(Exception):
    """The files do not hold what the report promises."""


def require(holds: Any, fault: str) -> None:
    if not holds:
        raise FaultError(fault)


def read_contours(path: Path, sag: float = 1e-4, layer: str = "OUTLINE") -> list[Any]:
    """Each closed contour of a DXF layer as an array of points, in the file's own units."""
    document = ezdxf.readfile(path)
    require(not document.audit().has_errors, f"{path.name} fails its audit")
    contours = []
    entities: Any = document.modelspace().query(f'*[layer=="{layer}"]')
    for entity in entities:
        if entity.dxftype() == "CIRCLE":
            contours.append(np.array([point.xyz[:2] for point in entity.flattening(sag)])[:-1])
            continue
        require(entity.is_closed, f"{path.name} has an open contour")
        if entity.dxftype() == "LWPOLYLINE":
            rows = np.array(entity.get_points("xyb"))
        else:
            rows = np.array(
                [(*each.dxf.location.xyz[:2], each.dxf.bulge) for each in entity.vertices]
            )
        contours.append(_along_arcs(rows[:, 0] + 1j * rows[:, 1], rows[:, 2], sag))
    return contours


def _along_arcs(start: Any, bulge: Any, sag: float) -> Any:
    chord = np.roll(start, -1) - start
    counts = 1 + np.sqrt(np.abs(bulge * chord) / sag).astype(int)
    arc = np.repeat(np.arange(len(start)), counts)
    share = np.concatenate([np.arange(count) / count for count in counts])
    half = 2 * np.arctan(bulge[arc])
    reach = share * np.sinc(half * share / np.pi) / np.sinc(half / np.pi)
    points = start[arc] + chord[arc] * reach * np.exp(1j * half * (share - 1))
    return np.c_[points.real, points.imag]


def read_section(path: Path, sag: float = 1e-4) -> shapely.Polygon:
    """The metal that a DXF file bounds."""
    contours = sorted(read_contours(path, sag), key=lambda points: -shapely.Polygon(points).area)
    section = shapely.Polygon(contours[0], contours[1:])
    require(section.is_valid, f"{path.name}: {shapely.is_valid_reason(section)}")
    return section


def read_body(path: Path) -> manifold3d.Manifold:
    """The solid that an STL file bounds."""
    mesh = trimesh.load_mesh(path)
    require(mesh.is_volume and mesh.body_count == 1, f"{path.name} is not one closed body")
    return manifold3d.Manifold(
        manifold3d.Mesh64(np.array(mesh.vertices), np.array(mesh.faces, np.uint64))
    )


def exact_volume(solid: Any) -> float:
    """A CadQuery solid's volume, integrated knot span by knot span."""
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps

    found = GProp_GProps()
    BRepGProp.VolumePropertiesGK_s(solid.wrapped, found, 1e-4, True, True)
    return float(found.Mass())


class Written:
    """An output folder, and the motion that it promises."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.report = json.loads((folder / "report.json").read_text(encoding="utf-8"))
        self.module, self.slides = self.report["module"], self.report["mate"] == "rack"
        self.motion = np.loadtxt(folder / "motion.csv", delimiter=",", skiprows=1)
        self.must_touch = np.ones(len(self.motion), bool)
        """The rows in which a nudge must bring flanks together."""

    def pose(self, index: int, position: float) -> Any:
        """A part's 4×4 matrix at its column's value in motion.csv."""
        if index and self.slides:
            step = trimesh.transformations.translation_matrix([0, position, 0])
        else:
            step = trimesh.transformations.rotation_matrix(np.radians(position), [0, 0, 1])
        return np.array(self.report["parts"][PARTS[index]]["placement"]) @ step

    def rows(self, count: int) -> Any:
        return np.random.default_rng(7).choice(len(self.motion), count, replace=False)

    def in_mesh(self, sections: Sequence[shapely.Polygon], row: int) -> list[shapely.Geometry]:
        """The pieces of both sections that lie round the pitch point, each in its own frame."""
        reach = self.module * (4 + 1.2 * np.sqrt(self.report["parts"]["driver"]["teeth"]))
        poses = (self.pose(index, self.motion[row, index]) for index in (0, 1))
        spots = (np.linalg.solve(pose, [self.motion[row, 3], 0, 0, 1])[:2] for pose in poses)
        return [
            shapely.clip_by_rect(each, *(spot - reach), *(spot + reach))
            for each, spot in zip(sections, spots, strict=True)
        ]

    def nudge(self, row: int, gap: float, pressure_angle: float) -> float:
        """In degrees, a turn of the driver that closes so much gap on either flank."""
        t, ratio, radius = np.radians(self.motion[:, 0]), self.motion[:, 2], self.motion[:, 3]
        slope = np.gradient(np.log(radius), t)
        if "bevel" in self.report:  # On a sphere, tan μ = δ′ / sin δ for the pitch angle δ.
            shafts = np.radians(self.report["bevel"]["shaft_angle"])
            cone = np.arctan2(ratio * np.sin(shafts), 1 + ratio * np.cos(shafts))
            slope = np.gradient(cone, t) / np.sin(cone)
        obliquity = np.arctan(slope[row])
        arm = radius[row] * max(np.cos(abs(obliquity) + np.radians(pressure_angle)), 0.08)
        return float(np.degrees(gap / arm))


def placed(shape: shapely.Geometry, matrix: Any) -> shapely.Geometry:
    return shapely.affinity.affine_transform(shape, [*matrix[:2, :2].ravel(), *matrix[:2, 3]])


def judge_free(written: Written, growth: float, poses: int = 8) -> None:
    """With both DXF outlines grown by so much, some small turn of the driver parts them."""
    slack = 0.0023 + 5e-4 * written.module
    sections = [read_section(written.folder / f"{part}.dxf", 2e-4) for part in PARTS]
    for row in written.rows(poses):
        driver, mate = written.motion[row, :2]
        own, other = (each.buffer(growth - slack / 2) for each in written.in_mesh(sections, row))
        second, most = (
            placed(other, written.pose(1, mate)),
            written.nudge(row, written.module / 10, 20),
        )

        def common(angle: float, own: Any = own, second: Any = second) -> float:
            return float(placed(own, written.pose(0, angle)).intersection(second).area)

        least = (
            common(driver)
            and minimize_scalar(
                common, bounds=(driver - most, driver + most), options={"xatol": most / 1000}
            ).fun
        )
        require(least == 0, f"as made, the gears bind at {driver:.2f}°")


def judge_sections(
    written: Written, gap: float, lapse: float, angle: float, poses: int = 24
) -> None:
    """In the DXF files the parts keep ``gap`` apart, and touch when the driver is nudged."""
    module = written.module
    slack = 0.0023 + 5e-4 * module
    sections = [read_section(written.folder / f"{part}.dxf", 2e-4) for part in PARTS]
    # Finely where the teeth mesh, and roughly everywhere else.
    rough = [each.simplify(0.01 * module).buffer(-0.02 * module, quad_segs=2) for each in sections]

    for row in written.rows(poses):
        driver, mate = written.motion[row, :2]
        matrices = written.pose(0, driver), written.pose(1, mate)
        require(
            not placed(rough[0], matrices[0]).intersects(placed(rough[1], matrices[1])),
            f"collision at {driver:.2f}°",
        )
        own, other = written.in_mesh(sections, row)
        first, second = placed(own, matrices[0]), placed(other, matrices[1])
        shapely.prepare(second)
        if gap > slack:
            require(not shapely.dwithin(second, first, gap - slack), f"too close at {driver:.2f}°")
        elif second.intersects(first):
            deep = first.intersection(second).buffer(-slack / 2)
            require(deep.is_empty, f"overlap at {driver:.2f}°")
        nudge = written.nudge(row, 1.15 * (gap + lapse + slack), angle)
        for turn in (-nudge, nudge) if written.must_touch[row] else ():
            nudged = placed(own, written.pose(0, driver + turn))
            require(second.intersects(nudged), f"no contact at {driver:.2f}°")


def judge_bodies(written: Written, gap: float, lapse: float, angle: float, poses: int = 4) -> None:
    """The STL files hardly intersect in mesh, and do when the driver is nudged."""
    slack = 2 * mesh_tolerance(written.module) + 0.002
    bodies = [read_body(written.folder / f"{part}.stl") for part in PARTS]
    for row in written.rows(poses):
        driver, mate = written.motion[row, :2]
        second = bodies[1].transform(written.pose(1, mate)[:3])
        nudge = written.nudge(row, 1.5 * (gap + lapse + slack), angle)
        common = [
            bodies[0].transform(written.pose(0, driver + turn)[:3]) ^ second
            for turn in (0, -nudge, nudge)
        ]
        thickness = 2 * common[0].volume() / max(common[0].surface_area(), 1e-12)
        require(thickness <= max(0, slack - gap) + 1e-9, f"the meshes overlap at {driver:.2f}°")
        touches = min(common[1].volume(), common[2].volume()) > 0
        require(touches or not written.must_touch[row], f"no contact at {driver:.2f}°")


def files_for_step(report: Mapping[str, Any]) -> list[str]:
    """The stems of a mechanism's part files; or none, if they have too many teeth to read back."""
    teeth = {part["file"]: part.get("teeth") or 0 for part in report["parts"].values()}
    return list(teeth) if sum(teeth.values()) <= _MOST_TEETH_IN_STEP else []


def judge_solids(folder: Path, parts: Iterable[str]) -> None:
    """Each part's STEP file holds one valid solid, of its STL file's volume."""
    for part in parts:
        import cadquery

        solids: Any = cadquery.importers.importStep(str(folder / f"{part}.step")).solids().vals()
        require(len(solids) == 1 and solids[0].isValid(), f"{part}.step is not one valid solid")
        ratio = exact_volume(solids[0]) / read_body(folder / f"{part}.stl").volume()
        require(abs(ratio - 1) < 0.01, f"{part}.step has {ratio:.4f} of the STL's volume")


def mesh_tolerance(module: float) -> float:
    """What the campaign asks of STL files: fine enough to judge, and no finer."""
    return 0.005 * module

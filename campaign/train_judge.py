"""Judging a train from its files alone: every mesh drives, and nothing else touches."""

import csv
import json
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import shapely.affinity
import trimesh

from campaign.judge import mesh_tolerance, read_body, read_section, require

_LEAST_LEVER = 0.25
"""The cosine of the steepest pressure angle that the trains and sets which are drawn can have."""


class WrittenTrain:
    """An output folder with DXF and STL files, and the motion that it promises."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.report = json.loads((folder / "report.json").read_text(encoding="utf-8"))
        with (folder / "motion.csv").open(encoding="utf-8") as stream:
            header, *rows = csv.reader(stream)
        self.motion = dict(zip(header, np.array(rows, float).T, strict=True))
        self.files = {name: part["file"] for name, part in self.report["parts"].items()}
        bodies = {file: read_body(folder / f"{file}.stl") for file in set(self.files.values())}
        self.bodies = {name: bodies[file] for name, file in self.files.items()}
        self._section = cache(lambda file: read_section(folder / f"{file}.dxf"))

    def pose(self, name: str, row: int, nudge: float = 0) -> Any:
        """A part's 4×4 matrix at a row of motion.csv, moved on by radians or millimetres."""
        if (slide := self.motion.get(f"{name}_mm")) is not None:
            step = trimesh.transformations.translation_matrix([0, slide[row] + nudge, 0])
        else:
            angle = np.radians(self.motion[f"{name}_deg"][row]) + nudge
            step = trimesh.transformations.rotation_matrix(angle, [0, 0, 1])
        placement = np.array(self.report["parts"][name]["placement"])
        if f"{name}_x_mm" in self.motion:
            placement[:2, 3] = [self.motion[f"{name}_{axis}_mm"][row] for axis in "xy"]
        return placement @ step

    def section(self, name: str, row: int) -> Any:
        """A flat part's DXF outline, in its place."""
        matrix = self.pose(name, row)
        shape = self._section(self.files[name])
        return shapely.affinity.affine_transform(shape, [*matrix[:2, :2].ravel(), *matrix[:2, 3]])

    def body(self, name: str, row: int, nudge: float = 0) -> Any:
        return self.bodies[name].transform(self.pose(name, row, nudge)[:3])

    def rows(self, count: int) -> list[int]:
        last = len(self.motion["speed_ratio"]) - 1
        return [0, last, *np.random.default_rng(7).integers(0, last, count - 2).tolist()]

    def mate_radius(self, number: int, row: int) -> float:
        """At the pitch point of that stage; 1 for a rack, which moves in millimetres."""
        mesh, ratio = self.report["meshes"][number - 1], self.motion[f"stage{number}_ratio"][row]
        if mesh["mate"] in ("rack", "face"):
            return float(mesh["face"]["pitch_radius"]) if "face" in mesh else 1.0
        return float(mesh["center_distance"] / (1 + ratio * (-1) ** (mesh["mate"] == "internal")))


def judge_train(
    train: WrittenTrain, backlash: float | None, lapses: Sequence[float] = (), poses: int = 5
) -> None:
    """``backlash`` is the design's, or None for the default of a twentieth of each module.
    If ``lapses`` are given, each mesh may lose contact by so many modules."""
    meshing = {tuple(mesh["parts"]) for mesh in train.report["meshes"]}
    for row in train.rows(poses):
        for names in combinations(train.files, 2):
            if names not in meshing:
                common = train.body(names[0], row) ^ train.body(names[1], row)
                require(common.volume() <= 0, f"the {names[0]} and the {names[1]} collide")
    for number, mesh in enumerate(train.report["meshes"], start=1):
        gap = (0.05 * mesh["module"] if backlash is None else backlash) / 2
        lapse = lapses[number - 1] * mesh["module"] if lapses else 0
        _judge_bodies(train, number, gap, lapse, poses)
        if mesh["mate"] not in ("face", "bevel"):
            _judge_sections(train, number, gap, lapse, 4 * poses)


def _judge_bodies(train: WrittenTrain, number: int, gap: float, lapse: float, poses: int) -> None:
    """The STL files hardly intersect in mesh, and do when the mate is nudged either way."""
    mesh = train.report["meshes"][number - 1]
    (driver, mate), slack = mesh["parts"], 2 * mesh_tolerance(mesh["module"]) + 0.002
    for row in train.rows(poses):
        nudge = (gap + lapse + slack) / train.mate_radius(number, row) / _LEAST_LEVER
        first = train.body(driver, row)
        common = [first ^ train.body(mate, row, step) for step in (0, -nudge, nudge)]
        thickness = 2 * common[0].volume() / max(common[0].surface_area(), 1e-12)
        least = gap / 4 if mesh["mate"] == "bevel" else gap  # Its play shrinks towards the apex.
        require(thickness <= max(0, slack - least) + 1e-9, f"stage {number} overlaps in row {row}")
        touches = min(common[1].volume(), common[2].volume()) > 0
        require(touches, f"stage {number} has no contact in row {row}")


def _judge_sections(train: WrittenTrain, number: int, gap: float, lapse: float, poses: int) -> None:
    """The DXF files stand half the backlash apart; helical ones a little more, in their plane."""
    mesh = train.report["meshes"][number - 1]
    slack = 0.0023 + 5e-4 * mesh["module"]
    most = gap / np.cos(np.radians(mesh.get("helix", {}).get("angle", 0))) + slack
    most += 0.05 * mesh["module"] if "helix" in mesh else lapse
    for row in train.rows(poses):
        first, second = (train.section(name, row) for name in mesh["parts"])
        shapely.prepare(second)
        if gap > slack:
            require(not shapely.dwithin(second, first, gap - slack), f"stage {number} is too close")
        elif second.intersects(first):
            deep = first.intersection(second).buffer(-slack / 2)
            require(deep.is_empty, f"stage {number} overlaps in row {row}")
        require(shapely.dwithin(second, first, most), f"stage {number} is too far in row {row}")

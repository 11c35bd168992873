"""Replaying a hobbing or shaping program, with nothing of gearcad's.

A point of the part traces a path in the tool's frame. The tool cuts that point away if the path
enters the tool's section, and finishes the surface there if the path just touches it.
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from campaign.gcode import moves
from campaign.judge import read_section, require

_TOLERANCE = 0.0025
"""In millimetres: a micrometre each for the program's rows and the drawing, and their rounding."""
_CHORDS = 3e-4
"""In modules: what is lost by taking the cutter's profile and the paths as polygons."""
_FEWEST_STEPS = 8
"""In which each move is followed. A long move gets more, to keep within `_CHORDS`."""
_POINTS, _CORNERS = 400, 100
"""How many points of the outline are followed: anywhere on it, and at its sharp corners."""
_OFF_THE_BLANK = 0.02
"""In modules. A point nearer than this to the blank's edge needs no cutting."""


def judge_rolling_program(path: Path, section: shapely.Polygon, module: float) -> None:
    """The tool that follows the program cuts nothing off the part, and finishes its teeth.

    ``path`` is ``PART-hob.ngc`` or ``PART-shaper.ngc`` of a flat spur part, in the folder that the
    format ``gcode`` wrote: the cutter's profile, the blank and the report are read from beside it.
    Find it by ``folder.glob(f"{part}-*.ngc")``, since a part that no hob can cut gets a shaper's
    program. ``section`` is the part without a kerf, in millimetres.

    A hob's program is long, so give it a ``machine.step_down`` of some nine modules. The tool is
    taken to cut the whole face at once: its feed along the teeth is not judged.
    """
    cut, part = RollingCut.read(path, module), path.stem.rpartition("-")[0]
    points, slack = sample_outline(section), _TOLERANCE + _CHORDS * module
    paths = cut.paths(points)
    gouged = points[cut.reaches(paths, -slack)]
    require(not len(gouged), f"{path.name} gouges at {gouged[:1]}")

    blank = read_blank(path)
    spots = shapely.points(points.real, points.imag)
    depth, spared = shapely.distance(blank.boundary, spots), _OFF_THE_BLANK * module
    is_held = shapely.contains(blank, spots) | (depth < spared)
    require(is_held.all(), f"the {part} stands out of its blank at {points[~is_held][:1]}")
    report = json.loads(path.with_name("report.json").read_text(encoding="utf-8"))
    if report["parts"][part]["relieved_flanks"]:
        # No rolling tool makes tip relief, which may go down as far as the pitch curve.
        spared += depth.max() - cut.dedendum
    require((depth > spared).any(), f"{path.name} has no teeth to cut")
    missed = points[(depth > spared) & ~cut.reaches(paths, slack)]
    require(not len(missed), f"{path.name} leaves metal at {missed[:1]}")


def read_blank(program: Path) -> shapely.Polygon:
    """In millimetres. Its drawing is in the program's unit."""
    scale = 25.4 if "\nG20 " in program.read_text(encoding="ascii") else 1
    drawn = read_section(_beside(program, "blank.dxf"), 1e-4 / scale)
    return shapely.transform(drawn, lambda points: scale * points)


def _beside(program: Path, ending: str) -> Path:
    return program.with_name(f"{program.stem.rpartition('-')[0]}-{ending}")


def sample_outline(section: shapely.Polygon) -> Any:
    """Points of its edge, always the same. A tool that clips a tooth takes a corner first."""
    dice, edge = np.random.default_rng(1), section.boundary
    along = shapely.line_interpolate_point(edge, dice.random(_POINTS), normalized=True)
    vertices = shapely.get_coordinates(edge) @ [1, 1j]
    sides = np.diff(vertices)
    corners = vertices[1:-1][np.abs(np.angle(sides[1:] * sides[:-1].conj())) > 0.5]
    return np.r_[shapely.get_coordinates(along) @ [1, 1j], dice.permutation(corners)[:_CORNERS]]


@dataclass(frozen=True)
class Paths:
    """Where some points pass near the tool, as a short line for each point and move."""

    count: int
    point: Any
    lines: Any


@dataclass(frozen=True)
class RollingCut:
    """A tool, and the axes that move it as the program's header describes them."""

    tool: shapely.Polygon
    """A shaper about its axis; or a few teeth of a hob, whose pitch line is the Y axis."""
    lead: float
    """How far a hob's teeth go along Y in one turn of B; 0 for a shaper."""
    dedendum: float
    axes: Any
    """X, Y, B and C, with a row of even steps along each move at a feed."""

    @staticmethod
    def read(path: Path, module: float) -> "RollingCut":
        header = " ".join(re.findall(r"\(- (.*)\)", path.read_text(encoding="ascii")))
        said = re.search(r"Tool: a (?:hob|shaper of (\d+) teeth),.* reach ([\d.]+) mm", header)
        require(said, f"{path.name} does not name its tool")
        assert said
        profile = _beside(path, "cutter.csv")
        tooth = np.loadtxt(profile, delimiter=",", skiprows=1) @ [1, 1j]
        tooth = tooth if tooth[0].imag < tooth[-1].imag else tooth[::-1]
        teeth, lead = int(said[1] or 0), 0 if said[1] else np.pi * module
        if teeth:
            outline = np.outer(np.exp(-2j * np.pi * np.arange(teeth) / teeth), tooth).ravel()
        else:
            row = (tooth + 1j * lead * np.arange(-3, 4)[:, None]).ravel()
            outline = np.r_[row, row[[-1, 0]] + 10 * module]
        tool = shapely.Polygon(np.c_[outline.real, outline.imag])
        require(tool.is_valid, f"{profile.name}: {shapely.is_valid_reason(tool)}")
        return RollingCut(tool, lead, float(said[2]), _feeds(path, module, bool(teeth)))

    def paths(self, points: Any) -> Paths:
        """For points of the part as x + iy."""
        x, y, spin, work = self.axes
        turns = np.exp(1j * np.radians(work))
        middle = turns.shape[1] // 2
        seen = points[:, None] * turns[:, middle] - (x + 1j * y)[:, middle]
        # No point goes further in half a move than this, apart from the tool's own turning.
        stride = np.ptp(x, axis=1) + np.ptp(y, axis=1)
        stride = stride + np.abs(points)[:, None] * np.radians(np.ptp(work, axis=1))
        tips = -self.tool.bounds[0]
        outside = -seen.real - tips if self.lead else np.abs(seen) - tips
        point, move = np.nonzero(outside < stride / 2 + self.dedendum / 10)
        seen = points[point, None] * turns[move] - x[move] - 1j * y[move]
        if self.lead:  # All of a hob's teeth are alike, so each line is moved to the middle one.
            seen += 1j * self.lead * spin[move] / 360
            seen -= 1j * self.lead * np.round(seen.imag.mean(axis=1, keepdims=True) / self.lead)
        else:
            seen *= np.exp(-1j * np.radians(spin))[move]
        return Paths(len(points), point, shapely.linestrings(seen.real, seen.imag))

    def reaches(self, paths: Paths, margin: float) -> Any:
        """For each point: whether the tool, grown by the margin, ever covers it."""
        grown = self.tool.buffer(margin)
        shapely.prepare(grown)
        return np.isin(np.arange(paths.count), paths.point[shapely.intersects(grown, paths.lines)])


def _feeds(path: Path, module: float, is_shaper: bool) -> Any:
    """`RollingCut.axes`. Of moves that only repeat others, as a hob's turns do, one is kept."""
    fed = [each for each in moves(path) if each.mode]
    unmoved = {"Y": 0.0, "C": 180.0}  # A rack lies turned half round.
    ends = np.array(
        [[[(unmoved | at)[k] for k in "XYBC"] for at in (each.start, each.end)] for each in fed]
    )
    ends[..., 2:] -= 360 * np.floor(ends[:, :1, 2:] / 360)
    start, end = np.unique(ends.round(6), axis=0).transpose(1, 2, 0)[..., None]
    # A chord of the angle θ misses its circle by r·θ² / 8.
    _, _, spin, work = np.radians(np.abs(end - start))
    radius, turn = np.abs(start[:2]).max() + 2 * module, (work + is_shaper * spin).max()
    steps = max(_FEWEST_STEPS, 2 * int(1 + turn * np.sqrt(radius / (_CHORDS * module)) / 4))
    return start + np.linspace(0, 1, steps + 1) * (end - start)

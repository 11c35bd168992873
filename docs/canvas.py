"""What the scripts that draw the manual's pictures share. They need matplotlib."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Contour
from PIL import Image

from gearcad.design.read import Source, load_design
from gearcad.geometry.placement import in_plane
from gearcad.mechanism.build import build_mechanism
from gearcad.mechanism.model import Mechanism
from gearcad.numerics import Points, Reals, columns
from gearcad.parts.part import CUT_LAYER
from gearcad.parts.tessellation import triangulate
from gearcad.report.colours import fill_colour

ROOT = Path(__file__).parent.parent
IMAGES = ROOT / "docs" / "images"
INK, RED, BLUE, GREEN, GREY = "#27313b", "#b3382c", "#33689c", "#2f7a4b", "#7b858e"
Body = tuple[Reals, Reals]
"""The corners of a solid's triangles, and its colour."""

plt.rcParams.update(
    {"font.size": 11, "text.color": INK, "axes.spines.top": False, "axes.spines.right": False}
)


def built(source: Source, changes: dict[str, Any] | None = None) -> Mechanism:
    """A design, or the one at a path from the repository's root."""
    source = ROOT / source if isinstance(source, str) else source
    return build_mechanism(load_design(source, changes), advise=False)


def colour(shaft: int) -> Reals:
    return np.array(fill_colour(shaft)) / 255


def bare(axes: Axes) -> Axes:
    axes.set_aspect("equal")
    axes.axis("off")
    return axes


def line(axes: Axes, points: Points | Sequence[complex], style: str = "-", **more: Any) -> None:
    axes.plot(np.real(points), np.imag(points), style, **({"color": INK, "lw": 1} | more))


def label(axes: Axes, text: str, at: complex, to: complex | None = None, **more: Any) -> None:
    """Text centred on ``at``, with a leader if there is a point for it to lead ``to``."""
    leader = None if to is None else {"arrowstyle": "-", "color": GREY, "shrinkB": 0}
    to = at if to is None else to
    style = {"ha": "center", "va": "center", "arrowprops": leader, "annotation_clip": False}
    axes.annotate(text, (to.real, to.imag), (at.real, at.imag), **(style | more))


def arrow(axes: Axes, start: complex, end: complex, heads: str = "<|-|>", ink: str = INK) -> None:
    style = {"arrowstyle": heads, "color": ink, "shrinkA": 0, "shrinkB": 0}
    label(axes, "", start, end, arrowprops=style)


def draw_flat(axes: Axes, mechanism: Mechanism) -> None:
    """Seen along the axes, at the start. A shape that was given is drawn in red."""
    members = zip(mechanism.members, mechanism.shaft_numbers, strict=True)
    for member, shaft in sorted(members, key=lambda each: each[0].placement[2, 3]):
        rotation, shift = in_plane(member.pose(0.0))
        rings = (each.flatten(0.003 * member.module) for each in member.part.contours(CUT_LAYER))
        contours = [
            Contour(columns(np.r_[ring, ring[0]] * rotation + shift), closed=True) for ring in rings
        ]
        metal = Contour.make_compound_path(*contours)
        axes.add_patch(PathPatch(metal, facecolor=colour(shaft), edgecolor=INK, lw=0.6))
        if member.given is not None:
            line(axes, np.r_[member.given, member.given[0]] * rotation + shift, color=RED)
    bare(axes).autoscale_view()


def bodies(mechanism: Mechanism) -> list[Body]:
    found = []
    for member, shaft in zip(mechanism.members, mechanism.shaft_numbers, strict=True):
        assert member.part.solid is not None
        mesh = triangulate(member.part.solid, 0.01 * member.module).placed(member.placement)
        found.append((mesh.vertices[mesh.faces], colour(shaft)))
    return found


def view_from(eye: Sequence[float]) -> Reals:
    """Its rows point to the right, up, and at the eye."""
    across = np.cross([0, 0, 1], eye)
    return np.array([row / np.linalg.norm(row) for row in (across, np.cross(eye, across), eye)])


def draw_solids(axes: Axes, solids: Sequence[Body], view: Reals, pixels: int = 1600) -> None:
    """Shaded, with a depth buffer. The axes then count in millimetres across the view."""
    seen = np.concatenate([corners for corners, _ in solids]) @ view.T
    paint = np.concatenate([np.tile(fill, (len(corners), 1)) for corners, fill in solids])
    normal = np.cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])
    front = normal[:, 2] > 1e-12
    seen, normal = seen[front], normal[front]
    light = normal @ [-0.35, 0.55, 0.76] / np.linalg.norm(normal, axis=1)
    paint = np.clip(paint[front] * (0.5 + 0.55 * np.clip(light, 0, 1))[:, None], 0, 1)
    low, high = seen.min(axis=(0, 1)), seen.max(axis=(0, 1))
    scale = pixels / (high - low)[:2].max()
    width, height = ((high - low)[:2] * scale).astype(int) + 2
    depth, image = np.full((height, width), -np.inf), np.zeros((height, width, 4))
    for corners, slope, fill in zip((seen - low) * scale, normal, paint, strict=True):
        (left, bottom, _), (right, top, _) = corners.min(0).astype(int), corners.max(0).astype(int)
        window = np.s_[bottom : top + 1, left : right + 1]
        y, x = np.ogrid[window]
        z = (slope @ corners[0] - slope[0] * x - slope[1] * y) / slope[2]
        shown = z > depth[window]
        for a, b in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            shown &= (b[0] - a[0]) * (y - a[1]) >= (b[1] - a[1]) * (x - a[0])
        depth[window][shown], image[window][shown] = z[shown], (*fill, 1)
    bare(axes).imshow(image, origin="lower", extent=(low[0], high[0], low[1], high[1]))


def save(figure: Figure, name: str) -> None:
    """On white, so that it can be read on a dark page, and with a palette, so that it is small."""
    data = io.BytesIO()
    figure.savefig(data, dpi=130, facecolor="white", bbox_inches="tight", pad_inches=0.12)
    plt.close(figure)
    image = Image.open(data).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
    image.save(IMAGES / f"{name}.png", optimize=True)

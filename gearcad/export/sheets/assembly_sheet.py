"""The assembly's sheet: every part at the start of the travel, its centres, and the parts list."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from gearcad.export.sheets.blocks import COLUMN, LINE, TITLE_HEIGHT, table, title_block
from gearcad.export.sheets.paper import CHAIN, MARGIN, THIN, Paper
from gearcad.export.sheets.views import Bodies, View, length_text, rings_of, scale_for
from gearcad.geometry.extent import extent_of
from gearcad.geometry.placement import in_plane, is_upright
from gearcad.mechanism.model import Mechanism, Member
from gearcad.numerics import TURN, Reals
from gearcad.report.headline import headline

_AROUND, _BETWEEN_VIEWS, _SMALL = 14, 18, 2.3
"""In millimetres of paper."""
_PART_COLUMNS = (7, 16, 16, 9.5, 13, 13, 10.5, 11)
_MESH_COLUMNS = (42, 34, 20)
_NOTE_LINES = 5


def assembly_sheet(mechanism: Mechanism, bodies: Bodies) -> bytes:
    """The PDF: a plan and a front view, with the lists of parts and meshes."""
    output, members = mechanism.design.output, mechanism.members
    paper = Paper(output.paper, f"assembly {output.title or ''}".strip())
    edge_on = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])
    plans, sides = (
        [bodies.silhouette(each, seen @ each.placement) for each in members]
        for seen in (np.eye(4), edge_on)
    )
    (low, high), (bottom, top) = (
        extent_of(ring for each in view for ring in rings_of(each)) for view in (plans, sides)
    )
    room = (
        paper.size
        - 2 * (MARGIN + _AROUND) * (1 + 1j)
        - COLUMN
        - 1j * (_BETWEEN_VIEWS + _NOTE_LINES * LINE)
    )
    size = high - low + 1j * (top - bottom).imag
    scale = scale_for((size.real, room.real), (size.imag, room.imag))
    corner = (MARGIN + _AROUND) * (1 + 1j) + 1j * _NOTE_LINES * LINE + (room - scale * size) / 2
    # The view from the front stands above the plan in first angle, and under it in third.
    is_above = output.projection == "first"
    second = corner + 1j * (
        scale * (high - low if is_above else top - bottom).imag + _BETWEEN_VIEWS
    )
    plan = View(paper, (corner if is_above else second) - scale * low, scale)
    side = View(paper, (second if is_above else corner) - scale * bottom, scale)
    _draw(plan, plans, [each.placement[2, 3] for each in members])
    _draw(side, sides, [-each.placement[1, 3] for each in members])
    _mark_axes(plan, mechanism, low)
    _lists(paper, mechanism)
    note = (
        f"{headline(mechanism)} Shown at the start of the travel, from which the "
        f"{mechanism.drive.input} turns clockwise. X, Y and Z place each part's origin, and Angle "
        "turns its own X axis anticlockwise. Timing marks then face each other."
    )
    lines = paper.wrapped(note, paper.size.real - 2 * MARGIN - COLUMN - 6, _NOTE_LINES)
    for row, line in enumerate(reversed(lines)):
        paper.text(line, complex(MARGIN + 3, MARGIN + 3.5 + LINE * row))
    title_block(paper, "assembly", "", scale, output)
    return paper.as_bytes()


def _draw(view: View, silhouettes: Sequence[shapely.Geometry], nearness: Sequence[float]) -> None:
    """Each part without what the nearer ones hide."""
    nearer = shapely.Polygon()
    for level in sorted(set(np.round(nearness, 6)), reverse=True):
        own = [
            each for each, at in zip(silhouettes, nearness, strict=True) if abs(at - level) < 1e-5
        ]
        lines = shapely.get_parts(shapely.difference(shapely.boundary(own), nearer))
        view.draw((np.array(each.coords) @ [1, 1j] for each in lines if each.length), closed=False)
        nearer = shapely.union_all([nearer, *own])


def _mark_axes(view: View, mechanism: Mechanism, low: complex) -> None:
    """Pitch curves, each part's item number, and the distance between the first two axes."""
    items: dict[complex, list[str]] = {}
    for number, member in enumerate(mechanism.members, start=1):
        rotation, shift = map(complex, in_plane(member.placement))
        for line in (
            member.part.guide_lines("PITCH") if member.gear and is_upright(member.placement) else ()
        ):
            view.draw(
                [line.points[:: 1 + len(line.points) // 720] * rotation + shift], CHAIN, line.closed
            )
        place = complex(view.at(shift))
        near = next(
            (
                each
                for each in items
                if abs((each - place).real) < 13 and abs((each - place).imag) < 4
            ),
            place,
        )
        items.setdefault(near, []).append(str(number))
        view.paper.lines(([place - 3 * way, place + 3 * way] for way in (1, 1j)), THIN)
    first, second = (mechanism.by_name[name] for name in mechanism.meshes[0].names)
    axes = [complex(*each.placement[:2, 3]) for each in (first, second)]
    if mechanism.meshes[0].pair.rolling.is_parallel and abs((axes[1] - axes[0]).imag) < 1e-9:
        view.dimension(axes, view.at(low).imag - 9)
    for place, numbers in items.items():
        shown = numbers if len(numbers) < 4 else [numbers[0], "…"]
        view.paper.label(", ".join(shown), place + 3 + 3.5j)


def _lists(paper: Paper, mechanism: Mechanism) -> None:
    """Where there is not room for every row, the parts come first."""
    parts = [_part_row(number, each) for number, each in enumerate(mechanism.members, start=1)]
    meshes = list(_mesh_rows(mechanism))
    most = int((paper.size.imag - 2 * MARGIN - TITLE_HEIGHT - 4) // (_SMALL + 1)) - 2
    for rows, limit in ((parts, most - min(len(meshes), 3)), (meshes, max(most - len(parts), 3))):
        if len(rows) > limit:
            rest = f"{len(rows) - limit + 1} more:", "report.json"
            rows[limit - 1 :] = [["", *rest] if rows is parts else list(rest)]
    heading = ["No.", "Part", "Drawing", "Teeth", "X", "Y", "Z", "Angle"]
    top = paper.size - complex(MARGIN + COLUMN, MARGIN)
    below = table(paper, top, _PART_COLUMNS, [heading, *parts], _SMALL)
    table(paper, below - 2j, _MESH_COLUMNS, [["Mesh", "Centres", "Backlash"], *meshes], _SMALL)


def _part_row(number: int, member: Member) -> list[str]:
    matrix: Reals = member.placement
    angle = round(float(np.angle(in_plane(matrix)[0]) % TURN * 360 / TURN), 2) % 360
    names = [str(number), member.name, member.file, str(member.part.teeth or "")]
    place = [length_text(each) for each in matrix[:3, 3].tolist()]
    return [*names, *place, f"{angle:g}" if is_upright(matrix) else "tilted"]


def _mesh_rows(mechanism: Mechanism) -> Iterator[list[str]]:
    for mesh in mechanism.distinct_meshes:
        noun = f" {mesh.pair.distance_noun}" * (not mesh.pair.rolling.is_parallel)
        distance = f"{mesh.pair.center_distance:.4f}{noun}"
        centres = distance if mesh.pair.has_fixed_axes else "floating"
        yield [" to ".join(mesh.names), centres, f"{mesh.backlash:.4g}"]

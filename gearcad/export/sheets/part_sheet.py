"""One part's sheet: its plan and a section, dimensioned, beside the data of its teeth."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import shapely

from gearcad.export.sheets.blocks import COLUMN, LINE, data_block, table, title_block
from gearcad.export.sheets.callouts import HOLE_NAMES, Callout, callouts, holes_of, is_evenly_spaced
from gearcad.export.sheets.gear_data import gear_data, material_of
from gearcad.export.sheets.paper import CHAIN, MARGIN, OUTLINE, THIN, Paper
from gearcad.export.sheets.views import (
    DETAIL,
    Bodies,
    Section,
    View,
    length_text,
    rings_of,
    scale_for,
)
from gearcad.geometry.extent import extent_of
from gearcad.geometry.placement import placement
from gearcad.manufacture.flank_surfaces import marks_at
from gearcad.mechanism.model import Mechanism, Member
from gearcad.numerics import TURN, Points, columns
from gearcad.parts.carrier import PIN_LAYER
from gearcad.parts.part import CUT_LAYER

_LEFT_OF_PLAN, _BETWEEN_VIEWS, _RIGHT_OF_SECTION, _UNDER_VIEWS, _OVER_VIEWS = 20, 14, 20, 24, 11
"""In millimetres of paper: the room for dimensions and captions."""
_CALLOUT_LINES = 4
_HOLE_COLUMNS, _HOLE_ROWS, _SMALL = (15.5, 13, 13, 11), 8, 2.3


def part_sheet(mechanism: Mechanism, member: Member, bodies: Bodies) -> bytes:
    """The PDF, at the largest usual scale at which the plan and the section both fit."""
    output = mechanism.design.output
    paper = Paper(output.paper, f"{member.name} {output.title or ''}".strip())
    width = paper.size.real - 2 * MARGIN - COLUMN
    has_axis = not member.gear or member.gear.backing.form.has_axis
    turn = 1 if has_axis else -1j  # A rack lies along the sheet, with its teeth up.
    outlines = [each * turn for each in _contours(member, CUT_LAYER, "PLAN", "HOLES")]
    low, high = extent_of(each * turn for each in _contours(member, CUT_LAYER, "PLAN", fine=True))
    cut_at = 0.0 if has_axis else (low + high).real / 2
    # The section lies to the right. In first angle, that is as it is seen from the left.
    way = 1 if output.projection == "first" else -1
    across = np.array([[0, 0, way, 0], [0, 1, 0, 0], [-way, 0, 0, way * cut_at], [0, 0, 0, 1]])
    seen = across @ placement(0, np.angle(turn))
    section = bodies.section(member, seen)
    apex = [] if member.apex is None else [way * member.apex]
    near, far = min([section.left, *apex]), max([section.right, *apex])
    notes = [Callout(each.words, each.point * turn) for each in callouts(member)]
    floor = _hole_table(paper, member, width, turn, None if has_axis else low) + _UNDER_VIEWS
    ceiling = paper.size.imag - MARGIN - _OVER_VIEWS - (_CALLOUT_LINES * LINE + 2) * bool(notes)
    room = width - _LEFT_OF_PLAN - _BETWEEN_VIEWS - _RIGHT_OF_SECTION
    size = high - low + far - near
    scale = scale_for((size.real, room), (size.imag, ceiling - floor))
    spare = room - scale * size.real
    corner = complex(MARGIN + _LEFT_OF_PLAN + spare / 3, (floor + ceiling - scale * size.imag) / 2)
    plan = View(paper, corner - scale * low, scale)
    beside = plan.at(high.real) + _BETWEEN_VIEWS + spare / 3
    side = View(paper, beside - scale * near, scale)
    numbers = [each * turn for each in _draw_plan(plan, member, outlines, turn)]
    _dimension_plan(plan, outlines, (low, high), has_axis)
    _cutting_plane(plan, complex(cut_at, low.imag), complex(cut_at, high.imag), way)
    _number_teeth(plan, numbers)
    _draw_section(side, member, section, way, has_axis)
    _draw_callouts(plan, notes, width, high.imag, beside.real)
    data_block(
        paper, "Gear data" if member.toothing else "Data", list(gear_data(mechanism, member))
    )
    title_block(paper, member.name, material_of(mechanism.design, member), scale, output)
    return paper.as_bytes()


def _contours(member: Member, *layers: str, fine: bool = False) -> list[Points]:
    """``fine`` ones are good for a dimension."""
    tolerance = 2e-4 if fine else DETAIL * member.module
    return [each.flatten(tolerance) for each in member.part.contours(*layers)]


def _draw_plan(
    view: View, member: Member, outlines: Sequence[Points], turn: complex
) -> list[complex]:
    """Draw the part as it is seen along Z. Return the places for its first two teeth's numbers."""
    view.draw([*outlines, *(each * turn for each in _contours(member, PIN_LAYER))])
    # A bevel gear's hub is on the far side.
    view.draw(_contours(member, "HUB"), THIN if member.is_conical else OUTLINE)
    view.draw((each * turn for each in _contours(member, "ENGRAVE")), THIN)
    if member.is_flat or member.is_conical:
        for line in member.part.guide_lines("PITCH"):
            view.draw([line.points[:: 1 + len(line.points) // 720] * turn], CHAIN, line.closed)
    for hole in holes_of(member):
        centre, arm = complex(hole.x, hole.y) * turn, hole.diameter / 2 + 0.6 / view.scale
        view.draw((centre + arm * np.array([-way, way]) for way in (1, 1j)), THIN, closed=False)
    return list(_flat_numbers(member, view.scale)) if member.is_flat else _draw_tips(view, member)


def _number_teeth(view: View, places: Sequence[complex]) -> None:
    """Tooth 1 comes first, in case the teeth are too fine for two numbers."""
    shown: list[complex] = []
    for number, place in reversed(list(enumerate(view.at(places).tolist()))):
        if all(abs(place - each) > 3.2 for each in shown):
            view.paper.label(str(number), place)
            shown.append(place)


def _flat_numbers(member: Member, scale: float) -> Iterator[complex]:
    """Where the first two teeth get their numbers: just beyond their tips."""
    if gear := member.gear:
        beyond = 1j * (gear.form.addendum + 2.6 / scale)
        yield from gear.pitch_curve.place(gear.spacing.centres[:2], beyond).tolist()


def _draw_tips(view: View, member: Member) -> list[complex]:
    """For teeth that stand on a part's face. Gives the places for the first two numbers."""
    assert member.toothing is not None
    flanks = member.toothing.flanks()
    across, side = np.meshgrid(np.linspace(*flanks.across_range, 5), np.arange(2 * flanks.teeth))
    tips = flanks.at(side, across, marks_at(flanks, side, across)[2])[0][..., :2] @ [1, 1j]
    view.draw(tips, THIN, closed=False)
    if member.apex is not None:
        outer = tips[:4, -1].reshape(-1, 2).mean(axis=1)
        return list(outer * (1 + 3 / view.scale / np.abs(outer)))
    around = np.exp(1j * np.linspace(0, TURN, 181))
    view.draw([member.pitch_length / TURN * around], CHAIN)
    inner = tips[:4, 0].reshape(2, 2).mean(axis=1)
    return list(inner * (1 - 2.5 / view.scale / np.abs(inner)))


def _dimension_plan(
    view: View, outlines: Sequence[Points], extent: tuple[complex, complex], has_axis: bool
) -> None:
    """The whole extent each way; and from one edge to the axis, unless that is in the middle."""
    (low, high), points = extent, np.concatenate(outlines)
    left, right = (
        complex(x, points[np.abs(points.real - x).argmin()].imag) for x in (low.real, high.real)
    )
    bottom, top = (
        complex(points[np.abs(points.imag - y).argmin()].real, y) for y in (low.imag, high.imag)
    )
    corner = view.at(low)
    view.dimension((left, right), corner.imag - 19)
    view.dimension((bottom, top), corner.real - 14, upright=True)
    if not has_axis:
        return
    view.centre_line(min(low.real, 0), max(high.real, 0))
    if abs((low + high).real) > 1e-3:
        view.dimension((left, 0), corner.imag - 13, outward=-1)
    if abs((low + high).imag) > 1e-3:
        view.dimension((bottom, 0), corner.real - 7, upright=True, outward=-1)


def _cutting_plane(view: View, bottom: complex, top: complex, way: int) -> None:
    view.centre_line(bottom, top)
    for end, out in ((view.at(bottom), -1j), (view.at(top), 1j)):
        view.paper.lines([[end + 2 * out, end + 6 * out]], OUTLINE)
        tail = end + 4.5 * out - 5 * way
        view.paper.lines([[tail, end + 4.5 * out]], THIN)
        view.paper.arrow(end + 4.5 * out, way)
        view.paper.label("A", tail - 2 * way)


def _draw_section(view: View, member: Member, section: Section, way: int, has_axis: bool) -> None:
    """Here x is the part's z, times ``way``. Teeth are not hatched, as is usual for gears."""
    near, far, low, high = section.left, section.right, section.bottom, section.top
    view.draw([*rings_of(section.beyond), *rings_of(section.cut)])
    view.hatch(section.cut & _behind_the_roots(member, near, far))
    if has_axis:
        view.centre_line(near, far)
    levels, body, under = member.part.levels, member.body, view.at(1j * low).imag
    faces = [way * levels[name] + 1j * low for name in ("bottom", "top")]
    has_more = far - near > abs(levels["top"] - levels["bottom"]) + 1e-3
    if member.is_flat or body.bore or body.web or member.is_conical:
        view.dimension(faces, under - 7, outward=-1)
    if has_more:
        view.dimension((near + 1j * low, far + 1j * low), under - 13, outward=-1)
    beside = view.at(far).real + 7
    if member.apex is not None:
        _draw_apex(view, member, way * member.apex, under - 19)
        beside = beside if way < 0 else view.at(near).real - 5
    if body.hub_diameter:
        end = way * levels["hub"] + 0.5j * body.hub_diameter * np.array([-1, 1])
        view.dimension(end.tolist(), beside, upright=True, prefix="Ø")
    if not member.is_conical and not member.is_flat and member.toothing:
        inner = member.toothing.flanks().across_range[0]
        view.dimension([far - 1j * inner, far + 1j * inner], beside + 7, upright=True, prefix="Ø")
    view.paper.text("A–A", view.at(complex((near + far) / 2, high)) + 5j, "centre", 3.5, bold=True)


def _draw_apex(view: View, member: Member, apex: float, level: float) -> None:
    """With the mounting distance at that ``level``, and the pitch cone in this section."""
    view.centre_line(0, apex)
    view.dimension((0, apex), level, outward=-1)
    view.paper.text("Apex", view.at(apex) + 2j, "centre", _SMALL)
    line, distance = member.part.guide_lines("PITCH")[0], member.inspected().flanks.across_range[1]
    ring = shapely.LineString(columns(np.r_[line.points, line.points[: line.closed]]))
    cut = ring & shapely.LineString([(0, -2 * distance), (0, 2 * distance)])
    for y in shapely.get_coordinates(cut)[:, 1].tolist():
        depth = np.sign(apex) * max(distance**2 - y**2, 0) ** 0.5
        view.draw([np.array([apex, complex(apex - depth, y)])], CHAIN, closed=False)


def _behind_the_roots(member: Member, near: float, far: float) -> shapely.Geometry:
    """The stretches of the plane x = 0 that hold no teeth, across the whole section."""
    reach = 1e6
    whole = shapely.box(near - 1, -reach, far + 1, reach)
    if not (gear := member.gear) or not gear.spacing.closed:
        return whole
    crossing = shapely.Polygon(columns(gear.root_contour)).buffer(0) & shapely.LineString(
        [(0, -reach), (0, reach)]
    )
    inside = shapely.box(near - 1, crossing.bounds[1], far + 1, crossing.bounds[3])
    return whole - inside if gear.backing.is_internal else inside


def _draw_callouts(
    view: View, notes: Sequence[Callout], width: float, highest: float, section: float
) -> None:
    """In a row above the plan, in the order of their points from left to right.

    The last one starts short of the ``section``, so that no leader crosses that.
    """
    if not notes:
        return
    paper, count, last = view.paper, len(notes), section - 9
    slot = min((width - 4) / count, (last - MARGIN - 2) / max(count - 1, 1), 48)
    middle = view.at(np.mean([each.point for each in notes])).real
    furthest = min(MARGIN + width - 2 - slot * count, last - slot * (count - 1))
    left = min(max(middle - slot * count / 2, MARGIN + 2), furthest)
    shelf = view.at(1j * highest).imag + _OVER_VIEWS
    for index, note in enumerate(sorted(notes, key=lambda each: each.point.real)):
        start, tip = complex(left + slot * index + 1.5, shelf), complex(view.at(note.point))
        lines = paper.wrapped(note.words, slot - 3, _CALLOUT_LINES)
        for row, line in enumerate(reversed(lines)):
            paper.text(line, start + 1j * LINE * (row + 0.55))
        ends = start, start + max(map(paper.width_of, lines))
        knee = min(ends, key=lambda each: abs(each - tip))
        paper.lines([ends, [knee, tip]], THIN)
        paper.arrow(tip, tip - knee)


def _hole_table(
    paper: Paper, member: Member, width: float, turn: complex, corner: complex | None
) -> float:
    """Along the bottom, for holes that no circle places. Gives the height at which it ends.

    Places are from the axis; or, for a part that has none, from the plan's lower left ``corner``.
    """
    kinds = (list(own) for _, own in groupby(holes_of(member), lambda each: each.for_))
    holes = [hole for own in kinds if not is_evenly_spaced(own) for hole in own]
    rows = [
        [HOLE_NAMES[each.for_], *map(length_text, (at.real, at.imag, each.diameter))]
        for each in holes
        for at in [complex(each.x, each.y) * turn - (corner or 0)]
    ]
    if not rows:
        return MARGIN
    step, blocks = sum(_HOLE_COLUMNS) + 2, int((width - 2) // (sum(_HOLE_COLUMNS) + 2))
    if len(rows) > (most := blocks * _HOLE_ROWS):
        rows[most - 1 :] = [[f"{len(rows) - most + 1} more:", "see the", "DXF"]]
    count = -(-len(rows) // blocks)
    top = MARGIN + 2 + (count + 1) * (_SMALL + 1)
    for block, first in enumerate(range(0, len(rows), count)):
        own = [
            ["Hole", *(("X", "Y") if corner is None else ("From left", "Up")), "Ø"],
            *rows[first : first + count],
        ]
        table(paper, complex(MARGIN + 2 + block * step, top), _HOLE_COLUMNS, own, _SMALL)
    return top

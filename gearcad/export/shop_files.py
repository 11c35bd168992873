"""Files for a machine shop: sizes over pins, machine tables, and programs with their set-up."""

from collections.abc import Iterator
from dataclasses import replace

from gearcad.errors import DesignError
from gearcad.export.dxf import dxf_bytes
from gearcad.export.tables import csv_bytes
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.shop_work import with_pins, with_programs
from gearcad.parts.part import CUT_LAYER

Files = Iterator[tuple[str, bytes]]
"""Each file's name and its content."""


def pin_files(mechanism: Mechanism) -> Files:
    """For each gear, a row for each gap; and a few sizes across two gaps, if it has such."""
    if not (pins := with_pins(mechanism).pins):
        cause = "no part has a gap in which the pin rests."
        raise DesignError(
            "output.pin", cause, {"output.pin": None} if mechanism.design.output.pin else {}
        )
    for name, sizes in pins.items():
        seats = sizes.seats
        x, y, z = seats.centre.round(6).T
        table = {"gap": seats.gap, "pin_mm": seats.diameter, "x_mm": x, "y_mm": y}
        table["from_axis_mm"] = sizes.readings().round(6)
        yield f"{name}-pins.csv", csv_bytes(table | ({"z_mm": z} if sizes.noun == "ball" else {}))
        if across := sizes.across:
            columns: dict[str, list[float]] = {
                "gap": [each.gap for each in across],
                "other_gap": [each.other_gap for each in across],
                "pin_mm": [sizes.diameter] * len(across),
                "across_mm": [round(each.size, 6) for each in across],
            }
            yield f"{name}-across.csv", csv_bytes(columns)


def machine_files(mechanism: Mechanism) -> Files:
    """For each part that a hob or shaper cuts: its motion table, and the tool's profile."""
    tables = {
        f"{member.file}-{name}.csv": table
        for member in mechanism.distinct
        if member.toothing
        for name, table in member.toothing.machine_tables().items()
    }
    if not tables:
        cause = "every part is profile-cut, so there is no machine table. Leave out that format."
        raise DesignError("formats", cause)
    return ((name, csv_bytes(table)) for name, table in tables.items())


def program_files(mechanism: Mechanism) -> Files:
    """A part that is hobbed or shaped also gets its cutter's profile, and a flat one its blank."""
    for name, program in (with_programs(mechanism).programs or {}).items():
        yield f"{name}-{program.figures.process}.ngc", program.text.encode("ascii")
        member = mechanism.by_name[name]
        if program.figures.process not in ("hob", "shaper") or not member.toothing:
            continue
        yield f"{name}-cutter.csv", csv_bytes(member.toothing.machine_tables()["cutter"])
        if member.gear:
            contours = member.gear.blank_contours
            blank = {CUT_LAYER: (*contours, *member.part.contours(CUT_LAYER)[len(contours) :])}
            yield f"{name}-blank.dxf", dxf_bytes(blank, replace(mechanism.design.output, kerf=0))

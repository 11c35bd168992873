"""Which files a build writes."""

import json
from collections.abc import Callable, Iterable
from dataclasses import replace

from gearcad.design.output import Output
from gearcad.errors import DesignError, OutputError
from gearcad.export.dxf import dxf_bytes
from gearcad.export.meshes import print_counts, print_meshes, stl_bytes, three_mf_bytes
from gearcad.export.shop_files import Files, machine_files, pin_files, program_files
from gearcad.export.svg import svg_bytes
from gearcad.export.tables import (
    csv_bytes,
    motion_table,
    motion_travels,
    plot_tables,
    points_bytes,
    trace_table,
)
from gearcad.geometry.extent import box_of
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.shop_work import with_pins, with_programs
from gearcad.parts.part import CUT_LAYER, Drawing, Note, Part
from gearcad.report.json_view import report_of
from gearcad.report.page import report_page
from gearcad.report.picture import picture_svg
from gearcad.results import Finding
from gearcad.text import did_you_mean

DEFAULT_FORMATS = ("step", "dxf", "stl")


def _step(mechanism: Mechanism) -> Files:
    try:
        from gearcad.export.step import step_files
    except ImportError as error:
        raise OutputError(
            f"formats: STEP needs CadQuery, which did not load ({error}). A Linux server may lack "
            "the system package libgl1. The other formats work without it: try dxf,stl."
        ) from error
    return step_files(mechanism)


def _drawings(
    ending: str, write: Callable[[Drawing, Output], bytes]
) -> Callable[[Mechanism], Files]:
    def files(mechanism: Mechanism) -> Files:
        for member in (each for each in mechanism.distinct if not each.is_conical):
            output = mechanism.design.output
            yield f"{member.file}{ending}", write(_with_kerf_note(member.part, output), output)

    return files


def _with_kerf_note(part: Part, output: Output) -> Drawing:
    """The part's drawing, with a note above it if its contours have been moved for a kerf."""
    if not output.kerf or not (contours := part.contours(CUT_LAYER)):
        return part.drawing
    left, bottom, right, top = box_of([contours[0].spans.ravel()])
    text = f"Kerf of {output.kerf:g} mm applied. Do not compensate again."
    height = max(right - left, (top - bottom) / 2) / len(text)
    above = complex((left + right) / 2, top + output.kerf + 3 * height)
    return {**part.drawing, "KERF": (Note(text, above, height),)}


def _pdf(mechanism: Mechanism) -> Files:
    from gearcad.export.sheets import sheet_files

    return sheet_files(with_pins(mechanism))


def _stl(mechanism: Mechanism) -> Files:
    for name, mesh in print_meshes(mechanism).items():
        yield f"{name}.stl", stl_bytes(mesh, name)


def _three_mf(mechanism: Mechanism) -> Files:
    yield f"{mechanism.stem}.3mf", three_mf_bytes(print_meshes(mechanism), print_counts(mechanism))


FORMATS: dict[str, Callable[[Mechanism], Files]] = {
    "step": _step,
    "dxf": _drawings(".dxf", dxf_bytes),
    "stl": _stl,
    "svg": _drawings(".svg", svg_bytes),
    "csv": _drawings(".csv", points_bytes),
    "3mf": _three_mf,
    "machine": machine_files,
    "pdf": _pdf,
    "pins": pin_files,
    "gcode": program_files,
}
_WITHOUT_TEETH = ("dxf", "svg", "csv")
_FOR_CONES = ("step", "stl", "3mf", "pdf")
"""The others follow a plane outline, or a tool that rolls in a plane."""


def checked_formats(formats: str | Iterable[str] | None) -> list[str]:
    """The formats' names, from a list or from text with commas."""
    names = formats.split(",") if isinstance(formats, str) else formats
    chosen = [str(name).strip().lower() for name in (DEFAULT_FORMATS if names is None else names)]
    for name in chosen:
        if name not in FORMATS:
            hint = did_you_mean(name, FORMATS)
            raise DesignError("formats", f'"{name}"{hint} is not one of {", ".join(FORMATS)}.')
    return list(dict.fromkeys(chosen))


def suitable_formats(mechanism: Mechanism, formats: str | Iterable[str] | None) -> list[str]:
    """The `checked_formats`. One that suits no part is refused, or left out of the defaults."""
    chosen = checked_formats(formats)
    if not all(mesh.pair.rolling.on_cones for mesh in mechanism.meshes):
        return chosen
    if formats is not None and (others := [each for each in chosen if each not in _FOR_CONES]):
        cause = (
            f"bevel gears are cones, with no plane outline, so {' and '.join(others)} cannot "
            f"describe them. {'Choose' if mechanism.design.teeth else 'Add [teeth], and choose'} "
            f"among {', '.join(_FOR_CONES)}."
        )
        raise DesignError("formats", cause)
    return [each for each in chosen if each in _FOR_CONES]


def prepared(mechanism: Mechanism, formats: Iterable[str]) -> Mechanism:
    """The mechanism with the pins and programs that those formats need, for its report."""
    chosen = set(formats) if mechanism.design.teeth else set()
    cones = [each.name for each in mechanism.distinct if each.is_conical]
    if cones and (others := sorted(chosen - set(_FOR_CONES))):
        message = (
            f"The {' and the '.join(cones)} are bevel gears, which have no plane outline, so they "
            f"are left out of {' and '.join(others)}."
        )
        kept = (each for each in mechanism.study.findings if each.code != "no-outline")
        findings = (*kept, Finding("info", "no-outline", message))
        mechanism = replace(mechanism, study=replace(mechanism.study, findings=findings))
    mechanism = with_pins(mechanism) if chosen & {"pdf", "pins"} else mechanism
    return with_programs(mechanism) if "gcode" in chosen else mechanism


def report_files(mechanism: Mechanism) -> Files:
    """What every build writes, whatever its verdict."""
    yield (
        "report.json",
        json.dumps(report_of(mechanism), indent=2, ensure_ascii=False).encode() + b"\n",
    )
    yield "report.html", report_page(mechanism).encode()
    yield f"{mechanism.stem}.svg", picture_svg(mechanism).encode()
    yield "motion.csv", csv_bytes(motion_table(mechanism))
    if mechanism.trace:
        yield "trace.csv", csv_bytes(trace_table(mechanism.trace, motion_travels(mechanism)))
    for name, table in plot_tables(mechanism.study.plots).items():
        yield f"{name}.csv", csv_bytes(table)


def part_files(mechanism: Mechanism, format_name: str) -> Files:
    """The files of one format. A design without teeth has only drawings of its pitch curves."""
    if mechanism.design.teeth or format_name in _WITHOUT_TEETH:
        yield from FORMATS[format_name](mechanism)

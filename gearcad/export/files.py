"""Which files a build writes."""

import json
from collections.abc import Callable, Iterable, Iterator

from gearcad.design.keys import did_you_mean
from gearcad.design.output import Output
from gearcad.drive.value import Drive
from gearcad.errors import DesignError, OutputError
from gearcad.export.dxf import dxf_bytes
from gearcad.export.machine import machine_files
from gearcad.export.meshes import print_meshes, stl_bytes, three_mf_bytes
from gearcad.export.page import report_page
from gearcad.export.picture import picture_svg
from gearcad.export.svg import svg_bytes
from gearcad.export.tables import csv_bytes, motion_table, plot_tables, points_bytes
from gearcad.shapes.part import Drawing

Files = Iterator[tuple[str, bytes]]
DEFAULT_FORMATS = ("step", "dxf", "stl")


def _step(drive: Drive) -> Files:
    try:
        from gearcad.export.step import step_files
    except ImportError as error:
        raise OutputError(
            f"formats: STEP needs CadQuery, which did not load ({error}). A Linux server may lack "
            "the system package libgl1. The other formats work without it: try dxf,stl."
        ) from error
    return step_files(drive)


def _drawings(ending: str, write: Callable[[Drawing, Output], bytes]) -> Callable[[Drive], Files]:
    def files(drive: Drive) -> Files:
        for part in drive.parts:
            yield f"{part.name}{ending}", write(part.drawing, drive.design.output)

    return files


def _stl(drive: Drive) -> Files:
    for name, mesh in print_meshes(drive).items():
        yield f"{name}.stl", stl_bytes(mesh, name)


def _three_mf(drive: Drive) -> Files:
    yield "pair.3mf", three_mf_bytes(print_meshes(drive))


FORMATS: dict[str, Callable[[Drive], Files]] = {
    "step": _step,
    "dxf": _drawings(".dxf", dxf_bytes),
    "stl": _stl,
    "svg": _drawings(".svg", svg_bytes),
    "csv": _drawings(".csv", points_bytes),
    "3mf": _three_mf,
    "machine": machine_files,
}
_WITHOUT_TEETH = ("dxf", "svg", "csv")


def checked_formats(formats: str | Iterable[str] | None) -> list[str]:
    """The formats' names, from a list or from text with commas."""
    names = formats.split(",") if isinstance(formats, str) else formats
    chosen = [str(name).strip().lower() for name in (DEFAULT_FORMATS if names is None else names)]
    for name in chosen:
        if name not in FORMATS:
            hint = did_you_mean(name, FORMATS)
            raise DesignError("formats", f'"{name}"{hint} is not one of {", ".join(FORMATS)}.')
    return list(dict.fromkeys(chosen))


def report_files(drive: Drive) -> Files:
    """What every build writes, whatever its verdict."""
    yield "report.json", json.dumps(drive.report, indent=2, ensure_ascii=False).encode() + b"\n"
    yield "report.html", report_page(drive).encode()
    yield "pair.svg", picture_svg(drive).encode()
    yield "motion.csv", csv_bytes(motion_table(drive))
    for name, table in plot_tables(drive.study.plots).items():
        yield f"{name}.csv", csv_bytes(table)


def part_files(drive: Drive, format_name: str) -> Files:
    """The files of one format. A design without teeth has only drawings of its pitch curves."""
    if drive.design.teeth or format_name in _WITHOUT_TEETH:
        yield from FORMATS[format_name](drive)

"""``gearcad inspect``."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gearcad.cli.common import Commands, add_command, add_design, design_of, folder_of, progress
from gearcad.errors import DesignError

if TYPE_CHECKING:
    from gearcad.importers.measured_points import Measured
    from gearcad.manufacture.inspection_plan import Inspected

_FOR_GRID = ("teeth", "flank", "radii", "levels", "heights")
_FOR_MEASURED = ("probe", "align")
_MOST_LINES = 40


def register(commands: Commands) -> None:
    example = (
        "gearcad inspect face.toml --teeth 0 9 --radii 73 75 77 --heights -2 0 2\n"
        "  gearcad inspect face.toml --measured points.csv\n"
        "  gearcad inspect ellipse.toml --part driver --pins sizes.csv"
    )
    parser = add_command(commands, "inspect", inspect, example)
    add_design(parser)
    parser.add_argument(
        "--part", metavar="NAME", help="driver, driven2, sun, … (driven, or planet1)"
    )
    grid = parser.add_argument_group("the grid of nominal points; lengths in mm")
    grid.add_argument("--teeth", nargs="+", metavar="N", help="from 0, or all (four, spread round)")
    grid.add_argument("--flank", choices=("drive", "coast"), help="one flank of each tooth (both)")
    grid.add_argument(
        "--radii", nargs="+", metavar="R", help="on a face gear, or from a bevel's apex (five)"
    )
    grid.add_argument("--levels", nargs="+", metavar="Z", help="on a flat gear (four)")
    grid.add_argument("--heights", nargs="+", metavar="H", help="above the pitch curve (five)")
    measured = parser.add_argument_group("measured points")
    measured.add_argument("--measured", type=Path, metavar="FILE", help="CSV or xlsx with x, y, z")
    measured.add_argument(
        "--probe", type=float, metavar="D", help="they are the centres of this ball"
    )
    measured.add_argument("--align", action="store_true", help="first turn them to the best fit")
    parser.add_argument(
        "--pins", type=Path, metavar="FILE", help="sizes over pins: CSV or xlsx with gap, measured"
    )


def inspect(options: argparse.Namespace) -> int:
    """Write nominal points for a measuring machine, or judge measured points or sizes over pins.

    Points are in the part's own frame, as in its STEP file. A deviation is taken along the flank's
    normal, and is positive where there is too much metal.
    """
    from gearcad.cli.inspect_pins import judged_sizes
    from gearcad.export.folder import write_folder
    from gearcad.importers.measured_pins import read_sizes
    from gearcad.importers.measured_points import read_points
    from gearcad.mechanism.build import build_mechanism

    design = design_of(options)
    options.part = options.part or design.part_names[1]
    if options.part not in design.part_names:
        raise DesignError("--part", f"the design's parts are {', '.join(design.part_names)}.")
    _refuse_unused(options)
    progress("Cutting the teeth")
    mechanism = build_mechanism(design, advise=False)
    member = mechanism.by_name[options.part]
    part = member.inspected()
    _refuse_other_columns(options, part.flanks.across_name)
    default_z = 0.0 if part.flanks.is_prismatic else None
    measured = options.measured and read_points(options.measured, default_z)
    if mechanism.verdict == "fail":
        print(f"warn: This {mechanism.noun} would not run. {mechanism.findings[0].message}")
    if member.file != member.name:
        print(f"info: The {member.name} is a copy of the {member.file}, whose files it shares.")
    if options.pins:
        files = judged_sizes(member, read_sizes(options.pins), design.output.pin)
    else:
        files = _judged(options, part, measured) if measured else _nominal(options, part)
    folder = folder_of(options)
    written = write_folder(folder, files, whole_build=False)
    print(f"Wrote {folder}: {', '.join(path.name for path in written)}")
    return 0


def _refuse_unused(options: argparse.Namespace) -> None:
    unused: tuple[str, ...]
    if options.pins:
        unused, cause = (*_FOR_GRID, *_FOR_MEASURED, "measured"), "--pins has no use for it"
    elif options.measured:
        unused, cause = _FOR_GRID, "measured points find their own flanks"
    else:
        unused, cause = _FOR_MEASURED, "it needs --measured"
    for name in unused:
        if getattr(options, name) is not None and getattr(options, name) is not False:
            raise DesignError(f"--{name}", f"{cause}. Leave it out.")
    if not 0 <= (options.probe or 0) < 1000:
        raise DesignError("--probe", "it is the ball's diameter in millimetres, such as 2.")


def _refuse_other_columns(options: argparse.Namespace, across: str) -> None:
    """``across`` is the coordinate along which the part's teeth run."""
    if options.levels and across != "z":
        raise DesignError("--levels", f"this gear's teeth run along its {across}. Use --radii.")
    if options.radii and across == "z":
        raise DesignError("--radii", "a flat gear's teeth run along z. Use --levels.")


def _numbers(
    options: argparse.Namespace, name: str, kind: Callable[[str], Any]
) -> list[Any] | None:
    """An option's values, which spaces separate. A comma could as well mark decimals."""
    values = []
    for word in getattr(options, name) or ():
        for each in word.split(",") if kind is int else [word]:
            try:
                values.append(kind(each))
                if not math.isfinite(values[-1]):
                    raise ValueError
            except (ValueError, OverflowError):
                example = "0 5 10" if kind is int else "1.5 2 2.5"
                cause = (
                    f'"{word:.40}" will not do. Give numbers with spaces between, as in {example}.'
                )
                raise DesignError(f"--{name}", cause) from None
    return values or None


def _nominal(options: argparse.Namespace, inspected: Inspected) -> dict[str, bytes]:
    """The table of nominal points that the options ask for."""
    from gearcad.export.inspection import nominal_table
    from gearcad.export.tables import csv_bytes
    from gearcad.manufacture.inspection import nominal_grid

    flanks, part, name = inspected.flanks, inspected.name, "radii" if options.radii else "levels"
    teeth = range(flanks.teeth) if options.teeth == ["all"] else _numbers(options, "teeth", int)
    sides = inspected.chosen_sides(teeth, options.flank)
    columns = inspected.chosen_columns(_numbers(options, name, float), f"--{name}")
    places = nominal_grid(flanks, sides, columns, _numbers(options, "heights", float))
    print(f"{len(places.side):,} points on {len(sides)} of the {part}'s flanks.")
    return {f"{part}-nominal.csv": csv_bytes(nominal_table(inspected, places))}


def _judged(
    options: argparse.Namespace, inspected: Inspected, measured: Measured
) -> dict[str, bytes]:
    """Print each flank's deviations, and return them as a table and a map."""
    import numpy as np

    from gearcad.export.inspection import deviation_map, deviation_table, flank_summaries
    from gearcad.export.tables import csv_bytes
    from gearcad.manufacture.inspection import FURTHEST, deviations

    flanks, part = inspected.flanks, inspected.name
    found = deviations(flanks, measured.points, (options.probe or 0) / 2, options.align)
    near = f"within {FURTHEST * flanks.module:.3g} mm of a flank of the {part}"
    if not len(found.row):
        cause = (
            f"no point of {options.measured.name} lies {near}. Points must be in the part's own "
            "frame, and in millimetres unless their header says otherwise. See --part and --probe."
        )
        raise DesignError("--measured", cause)
    print("  Tooth  Flank  Points     Least      Mean  Greatest  (µm)")
    summaries = list(flank_summaries(inspected, found))
    for tooth, name, values in summaries[:_MOST_LINES]:
        figures = (round(each, 1) + 0.0 for each in (values.min(), values.mean(), values.max()))
        print(
            f"  {tooth:>5}  {name:<5}  {len(values):>6}"
            + "".join(f"  {each:>8.1f}" for each in figures)
        )
    if len(summaries) > _MOST_LINES:
        print(f"  and {len(summaries) - _MOST_LINES} more flanks")
    for remark in measured.remarks:
        print(f"info: {remark}")
    if options.align:
        print(f"info: The points were turned by {math.degrees(found.turned):.5f}° about the axis.")
    if len(strays := np.delete(measured.rows, found.row)):
        rows = ", ".join(map(str, strays[:10])) + " and more" * (len(strays) > 10)
        print(
            f"warn: {len(strays):,} of the points are not {near}, and were left out. Rows: {rows}."
        )
    least, most = (
        round(1e3 * each, 1) + 0.0 for each in (found.deviation.min(), found.deviation.max())
    )
    print(f"{len(found.row):,} points deviate by {least:+.1f} to {most:+.1f} µm.")
    return {
        f"{part}-deviations.csv": csv_bytes(deviation_table(inspected, found, measured.rows)),
        f"{part}-deviations.svg": deviation_map(inspected, found).encode(),
    }

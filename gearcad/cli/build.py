"""``gearcad build`` and ``gearcad check``."""

import argparse
import json
import sys
from typing import TYPE_CHECKING

from gearcad.cli.common import (
    Commands,
    add_command,
    add_design,
    design_of,
    folder_of,
    print_findings,
    print_summary,
    progress,
)
from gearcad.errors import DesignError, PairFailedError
from gearcad.progress import announcing_to

if TYPE_CHECKING:
    from gearcad.mechanism.model import Mechanism


def register(commands: Commands) -> None:
    example = "gearcad build ellipse.toml --formats dxf,stl --set teeth.count=33"
    parser = add_command(commands, "build", build, example)
    add_design(parser)
    parser.add_argument(
        "--formats",
        metavar="LIST",
        help="any of step, dxf, stl, svg, csv, 3mf, pdf, pins, gcode and machine, with commas "
        "(step,dxf,stl; no dxf for bevel gears)",
    )
    parser.add_argument("--force", action="store_true", help="write the parts even if they fail")
    parser = add_command(commands, "check", check, "gearcad check ellipse.toml --json")
    add_design(parser, out=False)
    parser.add_argument("--json", action="store_true", help="print report.json instead")


def build(options: argparse.Namespace) -> int:
    """Generate and verify a design's gears, and write its files.

    Gears that would not run get their report and picture, but no part files. Files of an earlier
    build that this one does not replace are moved to the subfolder previous/.

    DESIGN may also be a curve: an SVG, DXF, CSV or xlsx file. Teeth are then chosen for it, and
    that design is saved beside the parts.
    """
    from gearcad.api import wrap
    from gearcad.export.files import checked_formats
    from gearcad.export.folder import PREVIOUS, retire

    formats = None if options.formats is None else checked_formats(options.formats)
    folder = folder_of(options)
    try:
        mechanism = _mechanism(options)
    except DesignError:
        if options.design.is_file() and retire(folder):
            print(f"The earlier build was moved to {folder / PREVIOUS}.", file=sys.stderr)
        raise
    print_summary(mechanism)
    design = mechanism.design
    if _is_curve(options):
        from gearcad.cli.from_curve import save_design

        print(f"Saved the design as {save_design(design, options.design, folder)}.")

    def announce(name: str) -> None:
        if design.teeth:
            progress(f"Writing {name.upper()}" + " (loading the CAD kernel)" * (name == "step"))

    built = wrap(mechanism, is_advised=True)
    try:
        written = built.export(folder, formats, force=options.force, progress=announce)
    except PairFailedError:
        print(f"See {folder / 'report.html'}. No part files were written; --force writes them.")
        return 1
    print_findings(each for each in built.findings if each not in mechanism.findings)
    print(f"Wrote {folder}: {', '.join(path.name for path in written)}")
    return 0


def check(options: argparse.Namespace) -> int:
    """Verify a design and report on it, writing nothing."""
    from gearcad.report.json_view import report_of

    mechanism = _mechanism(options, is_quiet=True)
    if options.json:
        print(json.dumps(report_of(mechanism), indent=2))
    else:
        print_summary(mechanism)
    return int(mechanism.verdict == "fail")


def _is_curve(options: argparse.Namespace) -> bool:
    from gearcad.design.read import CURVE_FILES

    return options.design.suffix.lower() in CURVE_FILES


def _mechanism(options: argparse.Namespace, is_quiet: bool = False) -> "Mechanism":
    from gearcad.mechanism.build import build_mechanism

    design = None if _is_curve(options) else design_of(options)
    if not is_quiet:
        progress(
            "Rolling the pitch curves" if design and not design.teeth else "Cutting and verifying"
        )
    with announcing_to(progress):
        if design:
            return build_mechanism(design)
        from gearcad.cli.from_curve import mechanism_for_curve

        return mechanism_for_curve(options)

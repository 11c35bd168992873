"""``gearcad optimize``."""

import argparse
import os
from pathlib import Path

from gearcad.cli.common import Commands, add_command, add_design
from gearcad.cli.exploring import (
    ProgressLine,
    add_jobs,
    base_design_of,
    executor_of,
    numbers_in,
    print_table,
    varied,
)
from gearcad.errors import OutputError


def register(commands: Commands) -> None:
    example = (
        "gearcad optimize pump.toml --vary curve.b=5:15 --maximize pump.displacement --limit convex"
    )
    parser = add_command(commands, "optimize", run, example)
    add_design(parser, out=False)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="KEY=LOW:HIGH",
        help="a key that may move, and its bounds; may be repeated",
    )
    aims = parser.add_mutually_exclusive_group()
    aims.add_argument("--minimize", metavar="FIGURE", help="a name in report.json")
    aims.add_argument("--maximize", metavar="FIGURE", help="a name in report.json")
    parser.add_argument(
        "--fit",
        metavar="MOTION",
        help="the driven angle wanted, in radians, as a formula in t; or a table or design file",
    )
    parser.add_argument(
        "--limit",
        action="append",
        default=[],
        metavar="LIMIT",
        help='such as "pump.displacement>=900" or convex; may be repeated',
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the search (0)")
    parser.add_argument(
        "--evaluations", type=int, metavar="N", help="designs to try (400 for each key)"
    )
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="the design to write (its name and -optimized)"
    )
    parser.add_argument("--force", action="store_true", help="replace a file that exists")
    add_jobs(parser)


def run(options: argparse.Namespace) -> int:
    """Find the best values for some keys, and write them as a design file.

    The search is seeded, so it repeats. If no design that runs meets the limits, it shows the
    nearest, writes nothing and exits with 1.
    """
    from gearcad.explore.optimum import aim_of, optimize_design
    from gearcad.explore.sheets import shown

    base = base_design_of(options)
    bounds = {key: numbers_in(key, text, "LOW:HIGH") for key, text in varied(options).items()}
    vary = {key: (low, high) for key, (low, high) in bounds.items()}
    aim = aim_of(options.minimize, options.maximize, options.fit, options.limit)
    target = options.out or options.design.with_name(f"{options.design.stem}-optimized.toml")
    if target.is_dir():
        raise OutputError(f"{target} is a folder. Give --out the name of a design file.")
    if os.path.lexists(target) and not options.force:
        raise OutputError(f"{target} exists already. Choose another --out, or add --force.")
    with executor_of(options) as executor, ProgressLine() as counter:
        best = optimize_design(
            base, vary, aim, options.fit, options.seed, options.evaluations, executor, counter
        )
    print(f"The {'nearest' if best.unmet else 'best'} of {best.evaluations:,} designs:")
    print_table(
        [
            [name, shown(value), "at its bound" * (value in vary.get(name, ()))]
            for name, value in (best.values | best.figures).items()
        ]
    )
    if best.unmet:
        for problem in best.unmet:
            print(f"unmet: {problem}")
        print("Nothing was written. Widen the bounds, ease a limit, or raise --evaluations.")
        return 1
    best.save(target, force=options.force)
    print(f"Wrote {target}")
    return 0

"""Print every benchmark's ratios, and exit 1 if one misses its bound."""

import argparse
import re
import sys
from importlib import import_module
from pathlib import Path

GROUPS = (
    "yardstick",
    "remedies",
    "process",
    "step",
    "scaling",
    "trains",
    "planetary",
    "fitting",
    "bevel",
    "tenfold",
    "face",
    "shop",
    "service",
    "tables",
    "studio",
)
HEADING = "| what | measured | bound | from |\n|---|---|---|---|"
PAGE = Path(__file__).parents[1] / "docs" / "performance.md"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)}")
    parser.add_argument("--write", action="store_true", help=f"put the table in docs/{PAGE.name}")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"there is no group {min(unknown)}")
    if options.write and options.groups:
        parser.error("--write needs the whole table, so name no group")
    print(HEADING)
    rows = []
    for group in options.groups or GROUPS:
        for row in import_module(f"benchmarks.{group}").measure():
            print(row, flush=True)
            rows.append(row)
    if options.write:
        before, after = re.split(rf"{re.escape(HEADING)}(?:\n\|.*)*", PAGE.read_text("utf-8"))
        PAGE.write_text(before + "\n".join([HEADING, *map(str, rows)]) + after, "utf-8")
    return int(not all(row.holds for row in rows))


if __name__ == "__main__":
    sys.exit(main())

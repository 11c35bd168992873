"""Print every benchmark's ratios, and exit 1 if one misses its bound."""

import argparse
import sys
from importlib import import_module

GROUPS = (
    "yardstick",
    "process",
    "scaling",
    "trains",
    "planetary",
    "fitting",
    "shop",
    "service",
    "face",
    "bevel",
    "tables",
    "studio",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)}")
    groups = parser.parse_args().groups or GROUPS
    if unknown := set(groups) - set(GROUPS):
        parser.error(f"there is no group {min(unknown)}")
    print("| what | measured | bound | from |\n|---|---|---|---|")
    missed = False
    for group in groups:
        for row in import_module(f"benchmarks.{group}").measure():
            sign, bound = ("≥", row.at_least) if row.at_least else ("≤", row.at_most)
            limit = f"{sign} {bound:g}{row.unit}" if bound else ""
            limit += "" if row.holds else " **missed**"
            print(
                f"| {row.name} | {row.value:.3g}{row.unit} | {limit} | {row.detail} |", flush=True
            )
            missed |= not row.holds
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

"""``gearcad build`` and ``gearcad check`` on a drawing or a table, with no design file."""

import argparse
import os
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

import tomlkit

from gearcad.design.design import Design
from gearcad.design.read import parse_change
from gearcad.errors import as_toml
from gearcad.export.folder import write_file
from gearcad.mechanism.first_design import first_mechanism
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.remedies.for_warnings import with_warning_remedies


def mechanism_for_curve(options: argparse.Namespace) -> Mechanism:
    """Build gears from the file's curve, and print the keys that were chosen for them."""
    mechanism, chosen = first_mechanism(options.design, dict(map(parse_change, options.set)))
    if chosen:
        keys = ", ".join(f"{key} = {as_toml(value)}" for key, value in chosen.items())
        print(f"Chose {keys}. Change any key with --set.", file=sys.stderr)
    return with_warning_remedies(mechanism)


def save_design(design: Design, curve_file: Path, folder: Path) -> Path:
    """Save the design beside the parts, under a name that no other design there has."""
    tables, source = design.to_dict(), str(curve_file.resolve())
    with suppress(ValueError):  # There is no way from one drive to another.
        source = os.path.relpath(source, folder.resolve())
    tables["curve"]["file"] = Path(source).as_posix()
    data = tomlkit.dumps(tables).encode()
    names = (f"{curve_file.stem}{f'-{number}' * (number > 1)}.toml" for number in count(1))
    path = next(
        each
        for each in (folder / name for name in names)
        if not os.path.lexists(each) or (each.is_file() and each.read_bytes() == data)
    )
    write_file(path, data, replace=True)
    return path

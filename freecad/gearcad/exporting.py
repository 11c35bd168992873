"""A pair as a design file."""

import json
from pathlib import Path
from typing import Any

from freecad.gearcad.inputs import data_files, read_design
from gearcad.errors import OutputError
from gearcad.export.folder import write_file


def export_design(pair: Any, path: Path) -> None:
    """Write the design over any file at ``path``, and the data files that it names beside it."""
    design = read_design(pair)
    files = {path.with_name(name): data for name, data in data_files(design).items()}
    for place, data in files.items():
        if place.exists() and (not place.is_file() or place.read_bytes() != data):
            raise OutputError(f"{place} is in the way of the pair's data. Choose another folder.")
    for place, data in {**files, path: _toml(design.to_dict()).encode()}.items():
        write_file(place, data, replace=True)


def _toml(tables: dict[str, Any]) -> str:
    """JSON spells a design's values as TOML does. The Addon Manager allows no TOML writer."""
    lines = ["# Lengths are in millimetres and angles in degrees.", f"format = {tables['format']}"]
    for section, table in tables.items():
        if isinstance(table, dict):
            lines += ["", f"[{section}]"]
            lines += [f"{key} = {json.dumps(table[key], ensure_ascii=False)}" for key in table]
    return "\n".join(lines) + "\n"

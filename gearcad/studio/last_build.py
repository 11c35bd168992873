"""A worker's last build, kept because the page often asks for another view of the same gears."""

from typing import Any

from gearcad.design.design import Design, named_files
from gearcad.mechanism.build import build_mechanism
from gearcad.mechanism.model import Mechanism

_last: list[tuple[Any, Mechanism]] = []


def built(design: Design) -> Mechanism:
    """The mechanism with its remedies. It is built anew if the design or a data file differs."""
    identity = design, design.folder, design._remarks, _file_stamps(design)
    if not _last or _last[0][0] != identity:
        _last.clear()
        _last.append((identity, build_mechanism(design)))
    return _last[0][1]


def _file_stamps(design: Design) -> list[tuple[int, int] | None]:
    paths = (design.folder / name for name in named_files(design).values())
    stats = (path.stat() if path.is_file() else None for path in paths)
    return [each and (each.st_mtime_ns, each.st_size) for each in stats]

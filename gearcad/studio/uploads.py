"""Files that the page sends. Each waits in a folder of its own until its design is saved."""

import base64
import hashlib
import re
import shutil
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from gearcad.design.read import CURVE_FILES
from gearcad.errors import DesignError
from gearcad.importers import drawing_file, sheet
from gearcad.text import listed, spell

LIMITS = {"outline": drawing_file.MAX_BYTES, "table": sheet.MAX_BYTES}
"""The readers' own, in bytes, for each family of curve."""
_MOST_KEPT = 20
_TICKET = re.compile(r"upload-[0-9a-f]{24}")
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*\..*", re.IGNORECASE)
"""Windows takes these for devices, whatever their ending."""


def is_plain_name(name: str) -> bool:
    """Whether it names a visible file and no folder, on any system."""
    is_short = name.isprintable() and len(name.encode(errors="replace")) <= 200
    is_hidden = name.startswith(".") or _DEVICES.fullmatch(name)
    return is_short and not set(name) & set('/\\:*?"<>|') and not is_hidden


@dataclass(frozen=True)
class Uploads:
    """``store`` is a private folder that lasts as long as the studio runs."""

    store: Path

    def add(self, name: str, encoded: str, destination: Path) -> dict[str, str]:
        """The file's ticket, and a name for it that no other file in the ``destination`` has."""
        if not is_plain_name(name):
            cause = f'{spell(name)} must be a plain name, with no folder and none of \\/:*?"<>|.'
            raise DesignError("file", f"{cause} Rename the file.")
        if not (family := CURVE_FILES.get(Path(name).suffix.lower())):
            cause = f"{spell(name)} is not a drawing or a table that gearcad reads."
            raise DesignError("file", f"{cause} Save it as {listed(CURVE_FILES, 'or')}.")
        try:
            content = base64.b64decode(encoded, validate=True)
        except ValueError:
            raise DesignError("content", "the request must give it in base 64.") from None
        if len(content) > LIMITS[family]:
            cause = f"{name} is larger than {LIMITS[family] / 1e6:g} MB. Save only the curve."
            raise DesignError("file", cause)
        name = _free_name(Path(name), content, destination)
        ticket = f"upload-{hashlib.sha256(name.encode() + content).hexdigest()[:24]}"
        (self.store / ticket).mkdir(exist_ok=True)
        (self.store / ticket / name).write_bytes(content)
        oldest_first = sorted(self.store.glob("*/*"), key=lambda path: path.stat().st_mtime_ns)
        for path in oldest_first[:-_MOST_KEPT]:
            shutil.rmtree(path.parent, ignore_errors=True)
        return {"ticket": ticket, "name": name}

    def files(self, ticket: str) -> list[Path]:
        """The one file of that ticket, or none."""
        return list((self.store / ticket).glob("*")) if _TICKET.fullmatch(ticket) else []


def has_content(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _free_name(name: Path, content: bytes, folder: Path) -> str:
    paths = (folder / f"{name.stem}{f'-{each}' * (each > 1)}{name.suffix}" for each in count(1))
    return next(
        path.name
        for path in paths
        if not path.is_symlink() and (not path.exists() or has_content(path, content))
    )

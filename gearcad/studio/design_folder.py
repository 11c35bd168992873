"""The design's folder: the only place where the studio reads and writes the user's files."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gearcad import starters
from gearcad.design.design import Design, named_files
from gearcad.design.read import MAX_BYTES, from_tables, parse_toml
from gearcad.errors import DesignError, OutputError
from gearcad.export.folder import write_file
from gearcad.studio.uploads import Uploads, has_content, is_plain_name
from gearcad.text import decode, encoding_of, read_bytes

_DATA = (".csv", ".tsv", ".txt", ".xlsx", ".dxf", ".svg")
_MOST_LISTED = 1000


class ChangedOnDiskError(OutputError):
    """Saving would replace something that the page has not seen."""


def design_templates() -> dict[str, Path]:
    """The templates that are designs, not scripts."""
    return {name: path for name, path in starters.templates().items() if path.suffix == ".toml"}


@dataclass(frozen=True)
class DesignFolder:
    """``folder`` is resolved. ``first`` is the design that the studio was started with."""

    folder: Path
    first: str | None = None
    uploads: Uploads | None = None

    def listing(self) -> dict[str, list[str]]:
        """The names of the designs here, and of the files that a design could read."""
        try:
            paths = sorted(self.folder.iterdir())
        except OSError:
            paths = []

        def named(*suffixes: str) -> list[str]:
            alike = (path for path in paths if path.suffix.lower() in suffixes)
            return [path.name for path in alike if self._contains(path.name)][:_MOST_LISTED]

        return {"designs": named(".toml"), "data": named(*_DATA)}

    def open(self, name: str) -> dict[str, Any]:
        """A design's text, with a stamp by which `save` knows that it has not changed since."""
        content = read_bytes(self._design_path(name), "name", MAX_BYTES)
        return {"name": name, "text": decode(content), "stamp": _stamp(content)}

    def save(
        self, name: str, text: str, stamp: str, template: str, replace: bool
    ) -> dict[str, Any]:
        """Write the design, and the data file of its template or upload if it needs that."""
        path = self._design_path(name)
        before = read_bytes(path, "name", MAX_BYTES) if path.exists() else None
        if before is not None and _stamp(before) != stamp and not replace:
            problem = "was changed by another program" if stamp else "exists already"
            raise ChangedOnDiskError(f"{name} {problem}.")
        had_returns = before and "\r\n" in before.decode(encoding_of(before), errors="replace")
        content = (text.replace("\n", "\r\n") if had_returns else text).encode()
        if len(content) > MAX_BYTES:
            raise DesignError("design", f"a design may hold at most {MAX_BYTES / 1e6:g} MB.")
        for companion in self._unsaved_files(template):
            if companion.name in text:
                write_file(self.folder / companion.name, companion.read_bytes())
        write_file(path, content, replace=True)
        return {"name": name, "stamp": _stamp(content)}

    def design(self, text: str, template: str = "") -> Design:
        """The checked design. Until it is saved, it may read the data file of its ``template``,
        which may also be the ticket of an upload."""
        return self.design_of(parse_toml(text), template)

    def design_of(self, tables: Mapping[str, Any], template: str = "") -> Design:
        """The same, for a text that has been parsed already."""
        design = from_tables(tables, self.folder)
        named = named_files(design)
        unsaved = self._unsaved_files(template) if named else []
        if named and set(named.values()) <= {path.name for path in unsaved}:
            return from_tables(tables, unsaved[0].parent)
        for key, name in named.items():
            if not self._contains(name):
                cause = f"the studio reads only files in {self.folder}. Copy the file there."
                raise DesignError(key, cause)
        return design

    def _unsaved_files(self, template: str) -> list[Path]:
        """The data files of a template or an upload that are not in the folder yet."""
        if uploaded := self.uploads.files(template) if self.uploads else []:
            is_saved = (self.folder / uploaded[0].name).exists() and has_content(
                self.folder / uploaded[0].name, uploaded[0].read_bytes()
            )
            return [] if is_saved else uploaded
        source = design_templates().get(template) if template else None
        companions = starters.companions(source) if source else []
        return [path for path in companions if not (self.folder / path.name).exists()]

    def _contains(self, name: str) -> bool:
        """Whether the name, with every link followed, stays in the folder."""
        try:
            # Resolving a path on another machine would call on it, so that is ruled out first.
            path = self.folder / name
            return path.is_relative_to(self.folder) and path.resolve().is_relative_to(self.folder)
        except (OSError, ValueError, RuntimeError):
            return False

    def _design_path(self, name: str) -> Path:
        is_design = is_plain_name(name) and name.lower().endswith(".toml")
        if not (is_design or name == self.first) or not self._contains(name):
            cause = f"it must be a plain name that ends in .toml, for a file in {self.folder}."
            raise DesignError("name", cause)
        return (self.folder / name).resolve()


def _stamp(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()

"""The quick requests. The page holds the design's text, so the server need keep nothing."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gearcad import starters
from gearcad.design.design import Design
from gearcad.design.read import CURVE_FILES, parse_toml
from gearcad.errors import DesignError
from gearcad.explore.base_design import BaseDesign
from gearcad.explore.editing import edited
from gearcad.export.files import FORMATS
from gearcad.studio import dragging, edits, shaping
from gearcad.studio.answers import explained
from gearcad.studio.design_folder import ChangedOnDiskError, DesignFolder, design_templates
from gearcad.studio.form import form
from gearcad.studio.goals import goals
from gearcad.studio.last_edit import LastEdit
from gearcad.studio.preview import sketch
from gearcad.studio.relevance import main_keys
from gearcad.studio.uploads import LIMITS
from gearcad.studio.views import REPORT
from gearcad.version import __version__

Asked = Mapping[str, Any]


def field(asked: Asked, name: str, default: Any = "") -> Any:
    """One value of a request, which must be of the default's type."""
    value = asked.get(name)
    if value is None:
        return default
    if not isinstance(value, int | float if isinstance(default, float) else type(default)):
        raise DesignError(name, f"the request must give it as {type(default).__name__}.")
    return value


@dataclass
class Requests:
    """Each public method answers one kind of request."""

    design_folder: DesignFolder
    _last: LastEdit | None = None

    def setup(self, asked: Asked) -> dict[str, Any]:
        """What the page needs to start."""
        templates = [
            {
                "name": name,
                "purpose": starters.purpose(path),
                "text": path.read_text("utf-8"),
            }
            for name, path in design_templates().items()
        ]
        return {
            "version": __version__,
            "folder": str(self.design_folder.folder),
            "first": self.design_folder.first,
            "form": form(),
            "formats": [*FORMATS, REPORT],
            "templates": templates,
            "goals": goals(),
            "uploads": {ending: LIMITS[family] for ending, family in CURVE_FILES.items()},
        }

    def files(self, asked: Asked) -> dict[str, Any]:
        return self.design_folder.listing()

    def open(self, asked: Asked) -> dict[str, Any]:
        return self.design_folder.open(field(asked, "name"))

    def save(self, asked: Asked) -> dict[str, Any]:
        name, text, stamp, template = (
            field(asked, each) for each in ("name", "text", "stamp", "template")
        )
        try:
            return self.design_folder.save(
                name, text, stamp, template, field(asked, "replace", False)
            )
        except ChangedOnDiskError as error:
            return {"conflict": str(error)}

    def upload(self, asked: Asked) -> dict[str, Any]:
        uploads, folder = self.design_folder.uploads, self.design_folder.folder
        assert uploads is not None
        return uploads.add(field(asked, "name"), field(asked, "content"), folder)

    def edit(self, asked: Asked) -> dict[str, Any]:
        """The text after one edit, its values, and its sketch or else why there is none.

        A sketch's remedies are untried. ``builds`` says that a build would try and complete them.
        """
        result: dict[str, Any] = {"text": field(asked, "text")}
        try:
            if "shape" in asked:
                curve = field(asked, "of", "curve"), field(asked, "shape")
                result |= shaping.as_points(self.design(asked), result["text"], *curve)
            else:
                result["text"] = self._edited(asked)
            tables, partly_checked = self._tables(asked, result["text"])
            result["values"] = _plain(tables)
            design = self.design_folder.design_of(partly_checked, field(asked, "template"))
            self._last = LastEdit(result["text"], tables, design)
            result |= {"builds": True, "main": main_keys(design)}
            result["sketch"] = sketch(design)
        except Exception as error:  # The edit stands, so that the next one can put it right.
            result["error"] = explained(error)
        return result

    def design(self, asked: Asked) -> Design:
        return self.design_folder.design(field(asked, "text"), field(asked, "template"))

    def base_design(self, asked: Asked) -> BaseDesign:
        tables = parse_toml(field(asked, "text"))
        design = self.design_folder.design_of(tables, field(asked, "template"))
        return BaseDesign(tables, design.folder)

    def _tables(self, asked: Asked, text: str) -> tuple[dict[str, Any], dict[str, Any]]:
        """The edited text's tables; and the same with any that need no checking again."""
        last, is_change = self._last, asked.keys() - {"template"} == {"text", "changes"}
        is_next = last and is_change and asked["text"] == last.text
        if last and is_next and (tables := last.slid(field(asked, "changes", {}))):
            return tables, last.with_checked(tables)
        tables = parse_toml(text)
        return tables, tables

    def _edited(self, asked: Asked) -> str:
        text, template = field(asked, "text"), field(asked, "template")
        if "typed" in asked:
            return edits.typed(text, field(asked, "key"), field(asked, "typed"))
        if "family" in asked:
            family, table = field(asked, "family"), field(asked, "of", "curve")
            return edits.with_family(self.design_folder, text, template, family, table)
        if "table" in asked:
            return edits.with_table(self.design_folder, text, template, field(asked, "table"))
        if "row" in asked:
            point = self.design(asked), text, field(asked, "of", "curve"), field(asked, "row", 0)
            if "shift" in asked:
                return dragging.shifted(*point, field(asked, "shift", []))
            return dragging.dragged(*point, field(asked, "factor", 1.0))
        return edited(text, field(asked, "changes", {}))


def _plain(tables: Mapping[str, Any]) -> Any:
    """TOML has dates and infinities, which JSON has not. They go as text."""
    return json.loads(json.dumps(tables, default=str), parse_constant=str)

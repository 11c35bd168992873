"""The slow requests, each as a function and its arguments for a worker process."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gearcad.errors import DesignError
from gearcad.explore.editing import edited
from gearcad.studio import goals, mending, picking, views
from gearcad.studio.requests import Asked, Requests, field

Job = tuple[Any, ...]


@dataclass(frozen=True)
class Jobs:
    """Each public method reads one kind of request."""

    requests: Requests

    def build(self, asked: Asked) -> Job:
        shown = field(asked, "cutter"), field(asked, "space", False)
        return views.whole_view, self.requests.design(asked), *shown

    def download(self, asked: Asked) -> Job:
        choice = field(asked, "format"), field(asked, "force", False)
        return views.download, self.requests.design(asked), *choice

    def mate(self, asked: Asked) -> Job:
        words = (field(asked, name) for name in ("text", "template", "of", "kind"))
        return mending.with_mate, self.requests.design_folder, *words

    def wish(self, asked: Asked) -> Job:
        wish = field(asked, "name"), field(asked, "typed", {})
        return goals.wished, self.requests.design_folder, *wish

    def pickable(self, asked: Asked) -> Job:
        """Of an upload that has no design yet, or of the present design's curve."""
        picks = field(asked, "picks", {})
        if "ticket" in asked:
            return picking.pickable, picking.file_design(self._upload(asked), picks)
        text = edited(field(asked, "text"), picks)
        return picking.pickable, self.requests.design({**asked, "text": text})

    def first(self, asked: Asked) -> Job:
        return picking.first_text, self._upload(asked), field(asked, "picks", {})

    def _upload(self, asked: Asked) -> Path:
        uploads = self.requests.design_folder.uploads
        if not (found := uploads and uploads.files(field(asked, "ticket"))):
            raise DesignError("ticket", "the studio no longer has that file. Drop it again.")
        return found[0]

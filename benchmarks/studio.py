"""The studio's quick update against its whole build, and a sweep on one core against two."""

from functools import partial

import numpy as np

from benchmarks.harness import Row, best_time
from gearcad import starters
from gearcad.explore import sweep
from gearcad.explore.trials import process_pool, usable_cores
from gearcad.studio.answers import answer
from gearcad.studio.design_folder import DesignFolder
from gearcad.studio.requests import Requests
from gearcad.studio.views import whole_view

SLIDERS = {"ellipse": ("curve.eccentricity", 0.3), "pump": ("curve.b", 9)}
PUMP = {
    "curve": {"type": "pascal", "b": 9, "l": 62, "lobes": 2, "segments": [1.08, 0.93, "auto"]},
    "pump": {"radius": 90, "hub_radius": 20, "height": 50},
}


def measure() -> list[Row]:
    rows = [_update(name, *slider) for name, slider in SLIDERS.items()]
    return [*rows, _sweep()] if usable_cores() > 1 else rows


def _update(template: str, key: str, start: float) -> Row:
    """Each is timed from the request's text to the answer's JSON."""
    requests = Requests(DesignFolder(starters.FOLDER.resolve()))
    moved = {"text": starters.templates()[template].read_text("utf-8")}
    values = iter(np.linspace(start, 1.05 * start, 120).round(4).tolist())

    def slide() -> dict[str, object]:
        """As on the page, each step edits the text that the one before gave."""
        result = requests.edit(moved | {"changes": {key: next(values)}})
        assert "sketch" in result, result
        moved["text"] = result["text"]
        return result

    quick = best_time(partial(answer, slide), 100)
    # Each build is of another design, since the studio keeps its last one.
    designs = iter([requests.design(slide()) for _ in range(10)])
    whole = best_time(lambda: answer(whole_view, next(designs)), 5)
    detail = f"{quick * 1e3:.1f} ms against {whole * 1e3:.0f} ms"
    name = f"Studio: a pitch-curve update over a toothed build, {template}"
    return Row(name, quick / whole, detail, at_most=0.1)


def _sweep() -> Row:
    """Starting the processes is timed too."""
    vary = {"curve.b": np.linspace(6, 12, 40), "curve.segments.0": np.linspace(0.9, 1.2, 25)}

    def run(workers: int) -> None:
        with process_pool(workers) as pool:
            rows = sweep(PUMP, vary, executor=pool).rows
        assert sum(row["pump.displacement"] > 0 for row in rows) == 1000

    one, two = (best_time(partial(run, workers), 2) for workers in (1, 2))
    detail = f"{one:.1f} s on one core, {two:.1f} s on two"
    return Row("A sweep of 1,000 pumps: two cores over one", one / two, detail, at_least=1.6)

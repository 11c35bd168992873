"""Every combination of some keys' values, as a table."""

import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gearcad.design.paths import plain_path
from gearcad.design.read import Source
from gearcad.errors import DesignError
from gearcad.explore.base_design import BaseDesign
from gearcad.explore.trials import Job, Runner, require_figures

MAX_DESIGNS = 200_000
USUAL_FIGURES = (
    "center_distance",
    "ratio.min",
    "ratio.max",
    "convex",
    "mesh.contact_ratio",
    "mesh.pressure_angle",
    "stress.root",
    "stress.contact",
    "strength.root_safety",
    "strength.contact_safety",
    "efficiency.forward.mean",
    "as_made.free_play",
    "as_made.lost_motion",
    "pump.displacement",
    "pump.pulsation",
    "pump.pulsation_double",
    "trace.width",
    "trace.height",
    "trace.miss.rms",
)


@dataclass(frozen=True)
class Sweep:
    """The result of `sweep`.

    Each of ``rows`` maps the varied ``keys``, then the ``figures``, then ``"verdict"`` and
    ``"message"`` to their values. A design that was refused has the verdict ``"error"``.
    """

    keys: tuple[str, ...]
    figures: tuple[str, ...]
    rows: list[dict[str, Any]] = field(repr=False)
    _units: Mapping[str, str] = field(repr=False)

    def export(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write sweep.csv, and sweep.html with a plot of each figure."""
        from gearcad.explore.sheets import sweep_files
        from gearcad.export.folder import write_folder

        files = sweep_files({key: self._units[key] for key in self.keys}, self.figures, self.rows)
        return write_folder(Path(folder), files, whole_build=False)


def sweep(
    design: Source,
    vary: Mapping[str, Iterable[Any]],
    *,
    figures: Sequence[str] | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Sweep:
    """Build the design with every combination of the values in ``vary``, writing nothing.

    ``vary`` maps dotted keys, or entries of lists such as ``"curve.segments.0"``, to their values.
    ``figures`` are dotted names in the report. The work is shared among all cores, or given to
    ``executor``. ``progress`` is called with the number of designs done, and the number in all.
    """
    return sweep_design(BaseDesign.of(design), vary, figures, executor, progress)


def sweep_design(
    base: BaseDesign,
    vary: Mapping[str, Iterable[Any]],
    figures: Sequence[str] | None,
    executor: Executor | None,
    progress: Callable[[int, int], None] | None,
) -> Sweep:
    """`sweep`, for a design that has been read."""
    axes = {plain_path(path): _listed(path, values) for path, values in vary.items()}
    units = {path: base.unit(path) for path in axes}
    total = math.prod(map(len, axes.values()))
    if not axes:
        raise DesignError("vary", "name a key and its values, as in teeth.count=20:40:5.")
    if total > MAX_DESIGNS:
        cause = f"these values make {total:,} designs, and the limit is {MAX_DESIGNS:,}."
        raise DesignError("vary", f"{cause} Take fewer steps, or use `gearcad optimize`.")
    variants = [dict(zip(axes, each, strict=True)) for each in itertools.product(*axes.values())]
    asked = [figures] if isinstance(figures, str) else figures
    names = tuple(dict.fromkeys(map(plain_path, asked or USUAL_FIGURES)))
    names = tuple(name for name in names if name != "verdict" and name not in axes)
    with Runner(executor, total) as runner:
        # A misspelt figure is refused now, not after the whole sweep.
        ends = runner.probe(Job(base), [variants[0], variants[-1]])
        if asked and all(trial.verdict in ("pass", "warn") for trial in ends):
            require_figures(names, {**ends[0].figures, **ends[1].figures})
        done = (lambda count: progress(count, total)) if progress else None
        trials = runner.run(Job(base, names), variants, done)
    if not asked:
        names = tuple(
            name for name in names if any(each.figures.get(name) is not None for each in trials)
        )
    rows = [
        values
        | {name: trial.figures.get(name) for name in names}
        | {"verdict": trial.verdict, "message": trial.message}
        for values, trial in zip(variants, trials, strict=True)
    ]
    return Sweep(tuple(axes), names, rows, units)


def even_values(first: float, last: float, count: int, whole: bool) -> list[float]:
    """So many from the first to the last; fewer, if rounding to ``whole`` numbers repeats some."""
    steps = (first + (last - first) * index / (count - 1) for index in range(count))
    return list(dict.fromkeys(round(each) if whole else round(each, 12) for each in steps))


def _listed(path: str, values: Any) -> list[Any]:
    is_many = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    listed = list(itertools.islice(values, MAX_DESIGNS + 1)) if is_many else []
    if not listed:
        raise DesignError(str(path), "it needs a list of values to take, such as [1, 2, 3].")
    return [each.tolist() if hasattr(each, "tolist") else each for each in listed]

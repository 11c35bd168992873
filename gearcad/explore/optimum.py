"""Moving keys within bounds to make a figure of the report least or greatest."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gearcad.design.design import Design, named_files
from gearcad.design.keys import Count, Number
from gearcad.design.paths import plain_path
from gearcad.design.read import Source
from gearcad.errors import DesignError
from gearcad.explore.base_design import BaseDesign
from gearcad.explore.fitting import Wanted, WantedMotion
from gearcad.explore.limits import Limit, is_number
from gearcad.explore.search import Aim, Bounds, Search
from gearcad.explore.trials import Job, Runner, Trial, require_figures
from gearcad.text import spell

MAX_KEYS = 100
EVALUATIONS = range(20, 1_000_001)
EVALUATIONS_A_KEY = 400


@dataclass(frozen=True)
class Optimum:
    """The result of `optimize`: the best design found, which may still miss a limit."""

    values: dict[str, float]
    """Of the keys that were varied."""
    figures: dict[str, Any]
    """The figure aimed at, then those that were limited."""
    unmet: tuple[str, ...]
    """The limits that it misses, and why it would not run. Empty if the search succeeded."""
    evaluations: int
    _base: BaseDesign = field(repr=False)

    @property
    def design(self) -> Design:
        """The design with the best values, ready for `build`."""
        return self._base.design(self.values)

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the design file, with its comments kept. ``force`` replaces a file that exists."""
        from gearcad.export.folder import write_file

        changes = self._base.changes(self.values) | _moved_files(self.design, Path(path))
        write_file(Path(path), self._base.written(changes).encode(), replace=force)


def optimize(
    design: Source,
    vary: Mapping[str, tuple[float, float]],
    *,
    minimize: str | None = None,
    maximize: str | None = None,
    fit: Wanted | None = None,
    limits: Sequence[str] = (),
    seed: int = 0,
    evaluations: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Optimum:
    """Search for the best design, with each key in ``vary`` between its two bounds.

    Name a figure of the report to ``minimize`` or ``maximize``, or a motion to ``fit``: the driven
    angle as a formula or function of t, a table file, or a design. ``limits`` read like
    ``"pump.displacement >= 900"`` or ``"convex"``. A pair that would not run is never preferred.
    The same ``seed`` gives the same result, on any ``executor``.
    """
    aim = aim_of(minimize, maximize, fit, limits)
    return optimize_design(
        BaseDesign.of(design), vary, aim, fit, seed, evaluations, executor, progress
    )


def aim_of(least: str | None, most: str | None, fit: Wanted | None, limits: Sequence[str]) -> Aim:
    """With a motion to fit, ``fit.rms`` is made least unless another figure is named."""
    if (least and most) or not (least or most or fit is not None):
        raise DesignError(
            "minimize", "give one figure to minimize or maximize, or a motion to fit."
        )
    listed = [limits] if isinstance(limits, str) else limits
    figure = plain_path(least or most or "fit.rms")
    return Aim(figure, -1 if most else 1, tuple(map(Limit.of, listed)))


def optimize_design(
    base: BaseDesign,
    vary: Mapping[str, tuple[float, float]],
    aim: Aim,
    fit: Wanted | None,
    seed: int,
    evaluations: int | None,
    executor: Executor | None,
    progress: Callable[[int, int], None] | None,
) -> Optimum:
    """`optimize`, for a design that has been read."""
    if not 1 <= len(vary) <= MAX_KEYS:
        raise DesignError("vary", f"name 1 to {MAX_KEYS} keys with bounds, as in curve.b=6:12.")
    bounds = {plain_path(path): _bounds(base, path, ends) for path, ends in vary.items()}
    budget = EVALUATIONS_A_KEY * len(bounds) if evaluations is None else evaluations
    if type(budget) is not int or budget not in EVALUATIONS:
        cause = f"it must be a whole number from {EVALUATIONS[0]} to {EVALUATIONS[-1]:,}."
        raise DesignError("evaluations", cause)
    if type(seed) is not int or not 0 <= seed < 2**32:
        raise DesignError("seed", f"it must be a whole number from 0 to {2**32 - 1:,}.")
    start = [each.share(base.value(path)) for path, each in bounds.items()]
    first = dict(zip(bounds, map(Bounds.value, bounds.values(), start), strict=True))
    whole = Job(base, None, None if fit is None else WantedMotion.of(fit))
    built = 0

    def search(job: Job) -> tuple[dict[str, float], Trial]:
        nonlocal built
        before = built

        def tell(count: int) -> None:
            if progress:
                progress(before + count, before + budget)

        runner.probe(job, [first])
        each = Search(replace(job, figures=aim.needs), aim, bounds, runner, tell)
        values = each.run(start, budget, seed)
        built += len(each.scores)
        return values, whole.trial(values)

    with Runner(executor, budget) as runner:
        _require_aim(aim, whole.trial(first))
        # Pitch curves cost a tenth of teeth, so they are searched alone where they tell enough.
        bare = replace(whole, with_teeth=False)
        is_enough = set(aim.needs) <= set(bare.trial(first).figures)
        values, trial = search(bare if is_enough else whole)
        if is_enough and not _agree(aim, bare.trial(values), trial):
            values, trial = min((values, trial), search(whole), key=lambda each: aim.score(each[1]))
    if trial.verdict == "error":
        raise DesignError("vary", f"no design within the bounds could be built. {trial.message}")
    _require_aim(aim, trial)
    unmet = [limit.text for limit in aim.limits if limit.miss(trial)]
    unmet += [trial.message] * (trial.verdict == "fail")
    names = (aim.figure, *(limit.figure for limit in aim.limits))
    names += ("fit.rms", "fit.max") * (fit is not None)
    figures = {name: trial.figures.get(name) for name in names}
    return Optimum(values, figures, tuple(unmet), built, base)


def _agree(aim: Aim, bare: Trial, toothed: Trial) -> bool:
    """Whether the teeth left the result as it was, or it was out of reach even without them."""
    scores = aim.score(bare), aim.score(toothed)
    return not aim.is_met(bare) or math.isclose(*scores, rel_tol=1e-6, abs_tol=1e-9)


def _require_aim(aim: Aim, trial: Trial) -> None:
    """A pair that fails may lack figures that others have, so only one that runs is asked."""
    if trial.verdict in ("error", "fail"):
        return
    require_figures(aim.needs, trial.figures)
    if not is_number(value := trial.figures[aim.figure]):
        raise DesignError(aim.figure, f"it is {spell(value)}, not a number. Use it as a limit.")
    for limit in aim.limits:
        limit.require_kind(trial.figures[limit.figure])


def _bounds(base: BaseDesign, path: str, given: Any) -> Bounds:
    key = base.key(path)
    if not isinstance(key, Number):
        cause = "only a number can be optimised. For a list, name an entry, as in curve.cos.0."
        raise DesignError(path, cause)
    try:
        low, high = map(float, given)
    except (TypeError, ValueError):
        low = high = math.nan
    if not low < high:
        raise DesignError(path, "it needs a lower and a greater bound, as plain numbers.")
    for end in (low, high):
        try:
            key.read(key.from_inches(end) if base.unit(path) == "in" else end)
        except ValueError as error:
            raise DesignError(path, f"as a bound, {error}.") from None
    return Bounds(low, high, isinstance(key, Count))


def _moved_files(design: Design, target: Path) -> dict[str, str]:
    """The names by which a design file at ``target`` finds this design's data files."""
    folder = target.resolve().parent
    if folder == design.folder.resolve():
        return {}
    return {
        key: Path(os.path.relpath((design.folder / name).resolve(), folder)).as_posix()
        for key, name in named_files(design).items()
        if not Path(name).is_absolute()
    }

"""The search itself: differential evolution over the bounds, then a simplex from its best."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution, minimize

from gearcad.explore.limits import Limit, is_number
from gearcad.explore.trials import Job, Runner, Trial
from gearcad.numerics import Reals

_MISSES, _FAILS, _REFUSED = 1e3, 2e3, 3e3
"""Scores. Any design that meets the limits scores below the first of them."""
_POLISH = 0.2
"""The share of the designs that is kept for the simplex."""


@dataclass(frozen=True)
class Bounds:
    """The range of one key."""

    low: float
    high: float
    whole: bool

    def value(self, share: float) -> float:
        """Rounded before it is tried, so that the design file gives exactly what was found."""
        span = self.high - self.low
        if self.whole:
            return int(min(self.low + math.floor(share * (span + 1)), self.high))
        rounded = round(self.low + float(share) * span, 5 - math.floor(math.log10(span)))
        return min(max(rounded, self.low), self.high) + 0.0

    def share(self, value: Any) -> float:
        """The inverse of `value`; the middle for what is not a number."""
        if not is_number(value):
            return 0.5
        share = (value - self.low + self.whole / 2) / (self.high - self.low + self.whole)
        return float(np.clip(share, 0, 1))


@dataclass(frozen=True)
class Aim:
    """A figure to make least (``sign`` 1) or greatest (−1), under limits."""

    figure: str
    sign: int
    limits: tuple[Limit, ...]

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.figure, *(limit.figure for limit in self.limits))

    def score(self, trial: Trial) -> float:
        """Less is better: first buildable, then running, then within limits, then the figure."""
        if trial.verdict == "error":
            return _REFUSED
        miss = min(sum(limit.miss(trial) for limit in self.limits), 900)
        value: Any = trial.figures.get(self.figure)
        if trial.verdict == "fail" or not is_number(value):
            return _FAILS + miss
        return _MISSES + miss if miss else math.asinh(self.sign * value)

    def is_met(self, trial: Trial) -> bool:
        return self.score(trial) < _MISSES


class Search:
    """One search, which remembers every design that it has built."""

    def __init__(
        self,
        job: Job,
        aim: Aim,
        bounds: Mapping[str, Bounds],
        runner: Runner,
        progress: Callable[[int], None],
    ) -> None:
        self.job, self.aim, self.bounds, self.runner = job, aim, bounds, runner
        self.progress = progress
        self.scores: dict[tuple[float, ...], float] = {}

    def run(self, start: Sequence[float], evaluations: int, seed: int) -> dict[str, float]:
        """The best values found in at most that many builds. ``start`` is among the first tried."""
        size, cube = len(self.bounds), [(0.0, 1.0)] * len(self.bounds)
        budget = int(evaluations * (1 - _POLISH))
        members = min(max(budget // 25, 2 * size, 8), 15 * size, budget)
        # A Latin hypercube, so that every part of every range is looked at.
        random = np.random.default_rng(seed)
        strata = random.permuted(np.tile(np.arange(members), (size, 1)), axis=1).T
        first = (strata + random.random(strata.shape)) / members
        first[0] = start
        found = differential_evolution(
            lambda shares: self._score(shares.T),
            cube,
            init=first,
            maxiter=budget // members - 1,
            tol=0,
            seed=seed,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        # The simplex starts as wide as the population has stayed, and points into the bounds.
        reach = np.ptp(found.population, axis=0) / 2 if "population" in found else 0.02
        steps = np.clip(reach, 1e-4, 0.1) * np.where(found.x < 0.5, 1, -1)
        minimize(
            lambda shares: self._score(shares[None])[0],
            found.x,
            method="Nelder-Mead",
            bounds=cube,
            options={
                "maxfev": evaluations - len(self.scores),
                "initial_simplex": np.r_[[found.x], found.x + np.diag(steps)],
                "xatol": 1e-6,
                "fatol": math.inf,
            },
        )
        return self._named(min(self.scores, key=self.scores.__getitem__))

    def _score(self, shares: Reals) -> Reals:
        points = [tuple(map(Bounds.value, self.bounds.values(), row)) for row in shares]
        new = [point for point in dict.fromkeys(points) if point not in self.scores]
        variants, before = [self._named(point) for point in new], len(self.scores)
        trials = self.runner.run(self.job, variants, lambda done: self.progress(before + done))
        self.scores.update(zip(new, map(self.aim.score, trials), strict=True))
        return np.array([self.scores[point] for point in points])

    def _named(self, point: tuple[float, ...]) -> dict[str, float]:
        return dict(zip(self.bounds, point, strict=True))

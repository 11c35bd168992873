"""Inspection: nominal points for a measuring machine, and how far measured points lie from them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.spatial import cKDTree

from gearcad.errors import DesignError
from gearcad.importers.measured_points import MOST_POINTS
from gearcad.manufacture.flank_surfaces import Flanks, marks_at
from gearcad.numerics import Indices, Mask, Reals, find_roots

FURTHEST = 0.15
"""In modules. A point further than this from every flank was not taken on one."""
_BEYOND_EDGE = 0.03
"""In modules: how far past a flank's edge a point may lie."""
_DEFAULT_ROWS = np.linspace(0.1, 0.9, 5)


@dataclass(frozen=True)
class Places:
    """Places on a part's flanks, in a row each."""

    side: Indices
    across: Reals
    height: Reals
    """Above the pitch curve, along its normal."""
    point: Reals
    normal: Reals

    def chosen(self, rows: Mask | Indices) -> "Places":
        return Places(*(getattr(self, each.name)[rows] for each in fields(self)))


@dataclass(frozen=True)
class Deviations:
    """For each measured point that lies on a flank: its row, its nominal place, and its deviation.

    That is (measured − nominal) · normal, so it is positive where there is too much metal.
    """

    row: Indices
    measured: Reals
    nominal: Places
    deviation: Reals
    turned: float = 0.0
    """The angle in radians through which the measured points were turned to fit."""


def nominal_grid(
    flanks: Flanks, sides: Sequence[int], across: Sequence[float], heights: Sequence[float] | None
) -> Places:
    """Places to measure: side by side, column by column, from the root up.

    Without ``heights``, five are spread over each column's own stretch of flank.
    """
    rows = _DEFAULT_ROWS if heights is None else np.array(heights, float)
    if (count := len(sides) * len(across) * len(rows)) > MOST_POINTS:
        raise DesignError(
            "--teeth", f"the grid has {count:,} points; the limit is {MOST_POINTS:,}."
        )
    side, column, wanted = (
        each.ravel() for each in np.meshgrid(sides, across, rows, indexing="ij")
    )
    smooth, start, top = marks_at(flanks, side, column)
    low = start if heights is None else smooth
    lowest, highest = (flanks.at(side, column, u)[2] for u in (low, top))
    if heights is None:
        wanted = lowest + wanted * (highest - lowest)
    elif ((wanted < lowest) | (wanted > highest + 1e-6 * flanks.module)).any():
        least, most = np.ceil(lowest.max() * 1e3) / 1e3, np.floor(highest.min() * 1e3 + 1e-3) / 1e3
        raise DesignError(
            "--heights", f"these flanks all reach from {least:g} to {most:g} mm only."
        )

    wanted = np.clip(wanted, lowest, highest)
    u = find_roots(
        lambda u, rows: flanks.at(side[rows], column[rows], u)[2] - wanted[rows],
        low,
        top,
        unknown="the heights of the inspection points",
        tolerance=1e-9 * flanks.module,
    )
    point, normal, height = flanks.at(side, column, u)
    return Places(side, column, height, point, normal)


def deviations(
    flanks: Flanks, measured: Reals, probe_radius: float = 0, align: bool = False
) -> Deviations:
    """Each point is compared with the nearest place on any flank, so it needs no label or order.

    With a ``probe_radius`` the points are the ball's centres. With ``align`` they are first turned
    about the axis, through the angle that gives the least sum of squared deviations.
    """
    found, turned = _compared(flanks, measured, probe_radius), 0.0
    for _ in range(2 if align and len(found.row) else 0):
        x, y, _ = found.measured.T
        lever = x * found.nominal.normal[:, 1] - y * found.nominal.normal[:, 0]
        turned -= float(lever @ found.deviation / max(lever @ lever, 1e-30))
        level = (measured[:, 0] + 1j * measured[:, 1]) * np.exp(1j * turned)
        found = _compared(flanks, np.c_[level.real, level.imag, measured[:, 2]], probe_radius)
    return replace(found, turned=turned)


def _compared(flanks: Flanks, measured: Reals, probe_radius: float) -> Deviations:
    """By Gauss–Newton steps from the nearest of a coarse grid of places."""
    module, (first, last) = flanks.module, flanks.across_range
    side, across, u = _nearest_seeds(flanks, measured, probe_radius)
    for _ in range(6):
        point = flanks.at(side, across, u)[0]
        steps = 1e-4 * module, -1e-5
        moved = flanks.at(side, across + steps[0], u)[0], flanks.at(side, across, u + steps[1])[0]
        rates = np.stack(
            [(each - point) / step for each, step in zip(moved, steps, strict=True)], 1
        )
        gram = rates @ rates.swapaxes(1, 2) + np.diag([1e-12, 1e-9 * module**2])
        move = np.linalg.solve(gram, rates @ (measured - point)[..., None])[..., 0]
        across = np.clip(across + move[:, 0], first, last)
        smooth, _, top = marks_at(flanks, side, across)
        u = np.clip(u + np.clip(move[:, 1], -0.15, 0.15), smooth + 1e-4, top)
    point, normal, height = flanks.at(side, across, u)
    apart = ((measured - point) * normal).sum(axis=1)
    aside = np.linalg.norm(measured - point - apart[:, None] * normal, axis=1)
    deviation = apart - probe_radius
    on_flank = (np.abs(deviation) < FURTHEST * module) & (aside < _BEYOND_EDGE * module)
    nominal = Places(side, across, height, point, normal).chosen(on_flank)
    return Deviations(np.flatnonzero(on_flank), measured[on_flank], nominal, deviation[on_flank])


def _nearest_seeds(
    flanks: Flanks, measured: Reals, probe_radius: float
) -> tuple[Indices, Reals, Reals]:
    first, last = flanks.across_range
    count = int(np.clip(2 * (last - first) / flanks.module, 5, max(5, 10_000 // flanks.teeth)))
    grids = np.meshgrid(
        np.arange(2 * flanks.teeth), np.linspace(first, last, count), np.linspace(-0.5, 1, 16)
    )
    side, across, share = (each.ravel() for each in grids)
    smooth, start, top = marks_at(flanks, side, across)
    u = start + np.where(share < 0, 1.9 * share * (start - smooth), share * (top - start))
    point, normal, _ = flanks.at(side, across, u)
    seeds = point + probe_radius * normal
    near = cKDTree(seeds).query(measured, 6)[1]
    # Near a thin tip, the nearest seed may be on the tooth's other side.
    offset = measured[:, None] - seeds[near]
    cost = np.abs((offset * normal[near]).sum(axis=-1)) + 0.3 * np.linalg.norm(offset, axis=-1)
    best = near[np.arange(len(near)), cost.argmin(axis=1)]
    return side[best], across[best], u[best]

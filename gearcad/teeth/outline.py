"""From trimmed sides to a chain of smooth edges: root, fillet, flank, tip, flank, fillet."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from gearcad.cutters.envelope import Envelope
from gearcad.cutters.loops import ToothLostError
from gearcad.cutters.tool import FILLET, FLANK, RADIAL
from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.cutters.trim import ToothSides
from gearcad.geometry.fit import Fitted, fit_outlines
from gearcad.geometry.outline import Outline, Role
from gearcad.numerics import Indices, Points, Reals

SHORTEST_EDGE = 4e-4
"""In modules. A shorter root is left out, and its fillets meet."""
_WIDEST_GAP = 5e-3
"""In modules. A wider gap between two edges means that a tooth has lost a piece. A narrower one is
welded shut, and counts in the outline's error."""
_SLIVER = 2e-3
"""As a range of u: a shorter piece of a side goes to its neighbour, so no kernel meets a sliver."""


@dataclass(frozen=True)
class ExactChain:
    """Edges in the order of s. Each is a range of u on a side, or else a *land*: a root or a tip,
    whose foot s and height h go evenly from one value of s + ih to another."""

    sides: ToothSides
    role: Indices
    tooth: Indices
    side: Indices
    """−1 for a land."""
    start: Points
    end: Points
    first: Indices
    """The first edge of each section, and then the number of edges."""

    def at(self, edge: Indices, share: Reals) -> tuple[Points, Points]:
        """The exact point and unit tangent."""
        envelope = self.sides.envelope
        side, step = self.side[edge], (self.end - self.start)[edge]
        place = self.start[edge] + share * step
        points, tangents = np.empty_like(place), np.empty_like(place)
        if (cut := side >= 0).any():
            points[cut], rising, _ = envelope.at(side[cut], place[cut].real)
            tangents[cut] = rising * np.sign(step[cut].real)
        if (land := ~cut).any():
            points[land], tangents[land] = envelope.pitch_curve.on_land(place[land], step[land])
        return points, tangents


def land_ends(sides: ToothSides, spacing: ToothSpacing) -> tuple[Points, Points]:
    """As s + ih, both ends of the root before each tooth and both ends of its tip.

    An open run has one more root, after its last tooth. ``sides`` may hold the runs of several
    sections, one after another, and the rows then follow in the same way.
    """
    envelope, every = sides.envelope, np.arange(len(sides.top))
    root_ends = np.full(len(every), FILLET)
    for side in sides.loops:
        root_ends[side] = min(sides.runs(side)[0][1], FILLET)
    roots = envelope.at(every, root_ends)[2].reshape(-1, 2 * spacing.run)
    if spacing.closed:
        roots = np.hstack([roots[:, -1:] - spacing.run * spacing.pitch, roots[:, :-1]])
    else:
        roots = np.insert(roots, [0, 2 * spacing.run], spacing.extent, axis=1)
    return roots.reshape(-1, 2) - 1j * envelope.form.dedendum, sides.corners.reshape(-1, 2)


def exact_chain(sides: ToothSides, spacing: ToothSpacing) -> ExactChain:
    """The edges of each section's run of teeth. An open run starts and ends with a root."""
    roots, tips = (iter(ends.tolist()) for ends in land_ends(sides, spacing))
    shortest = SHORTEST_EDGE * sides.envelope.form.module
    rows: list[tuple[Any, ...]] = []
    first = [0]
    for left in range(0, len(sides.top), 2):
        tooth, right, root = left // 2 % spacing.run, left + 1, next(roots)
        if (root[1] - root[0]).real > shortest:
            rows.append((Role.ROOT, tooth, -1, *root))
        rows += [(role, tooth, left, a, b) for role, a, b in _pieces(sides.runs(left))]
        rows.append((Role.TIP, tooth, -1, *next(tips)))
        rows += [(role, tooth, right, b, a) for role, a, b in reversed(_pieces(sides.runs(right)))]
        if tooth == spacing.run - 1:
            rows += [] if spacing.closed else [(Role.ROOT, tooth, -1, *next(roots))]
            first.append(len(rows))
    role, owner, side, start, end = zip(*rows, strict=True)
    numbers, places = np.array([role, owner, side], int), np.array([start, end], complex)
    return ExactChain(
        sides, numbers[0], numbers[1], numbers[2], places[0], places[1], np.array(first)
    )


def _pieces(runs: list[tuple[float, float]]) -> list[tuple[Role, float, float]]:
    """A side's runs, split where the tool's profile changes."""
    (start, end), *others = runs
    if not others and start <= FILLET and FLANK + _SLIVER < end <= RADIAL:  # As nearly all are.
        return [(Role.FILLET, FILLET, FLANK), (Role.FLANK, FLANK, end)]
    pieces = []
    for start, end in runs:
        start = max(start, FILLET)
        inner = [mark for mark in (FLANK, RADIAL) if start + _SLIVER < mark < end - _SLIVER]
        for low, high in pairwise([start, *inner, end]):
            middle = (low + high) / 2
            role = Role.FILLET if middle < FLANK else Role.FLANK if middle < RADIAL else Role.RELIEF
            if high > low + 1e-6:
                pieces.append((role, low, high))
    return pieces


def fitted_chain(sides: ToothSides, spacing: ToothSpacing, tolerance: float) -> Fitted:
    """All the gear's teeth as splines, with the metal on the left."""
    return fitted_chains(sides, spacing, tolerance)[0]


def fitted_chains(sides: ToothSides, spacing: ToothSpacing, tolerance: float) -> list[Fitted]:
    """The same for each of the sections that ``sides`` holds."""
    chain = exact_chain(sides, spacing)
    runs = fit_outlines(chain.at, chain.role, chain.tooth, chain.first, tolerance)
    return [_all_round(run, sides.envelope, spacing) for run in runs]


def _all_round(fitted: Fitted, envelope: Envelope, spacing: ToothSpacing) -> Fitted:
    """One run of teeth, turned into the places of all the others."""
    run = fitted.outline
    gaps = np.abs(run.spans[1:, 0] - run.spans[:-1, 3])
    if gaps.max() > _WIDEST_GAP * envelope.form.module:
        raise ToothLostError(int(run.tooth[run.edge_of_span[gaps.argmax()]]))
    pitch_curve, count = envelope.pitch_curve, spacing.run
    turn = (pitch_curve.turn or 0) * pitch_curve.lobes / spacing.repeats
    whole = Outline.join(
        [
            replace(run.moved(np.exp(1j * turn * copy)), tooth=run.tooth + copy * count)
            for copy in range(spacing.repeats)
        ]
    )
    if pitch_curve.side > 0:
        return replace(fitted, outline=whole)
    return Fitted(whole.reversed(), fitted.error, len(whole.role) - 1 - fitted.worst_edge)

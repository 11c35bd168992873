"""From trimmed sides to a chain of smooth edges: root, fillet, flank, tip, flank, fillet."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from gearcad.cutters.tool import FILLET, FLANK, RADIAL
from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.cutters.trim import ToothLostError, ToothSides
from gearcad.geometry.fit import Fitted, fit_outline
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

    def at(self, edge: Indices, share: Reals) -> tuple[Points, Points]:
        """The exact point and unit tangent."""
        envelope = self.sides.envelope
        side, step = self.side[edge], (self.end - self.start)[edge]
        place = self.start[edge] + share * step
        points, tangents = np.empty_like(place), np.empty_like(place)
        cut, land = side >= 0, side < 0
        points[cut], rising, _ = envelope.at(side[cut], place[cut].real)
        tangents[cut] = rising * np.sign(step[cut].real)
        points[land], tangents[land] = envelope.pitch_curve.on_land(place[land], step[land])
        return points, tangents


def land_ends(sides: ToothSides, spacing: ToothSpacing) -> tuple[Points, Points]:
    """As s + ih, both ends of the root before each tooth and both ends of its tip.

    An open run has one more root, after its last tooth.
    """
    envelope, every = sides.envelope, np.arange(len(sides.top))
    feet, heights = envelope.foot(every, sides.top)
    root_ends = np.full(len(every), FILLET)
    for side in sides.loops:
        root_ends[side] = min(sides.runs(side)[0][1], FILLET)
    roots = envelope.at(every, root_ends)[2]
    if spacing.closed:
        roots = np.r_[roots[-1] - len(every) / 2 * spacing.pitch, roots[:-1]]
    else:
        roots = np.r_[spacing.extent[0], roots, spacing.extent[1]]
    return roots.reshape(-1, 2) - 1j * envelope.form.dedendum, (feet + 1j * heights).reshape(-1, 2)


def exact_chain(sides: ToothSides, spacing: ToothSpacing) -> ExactChain:
    """The edges of one run of teeth. An open run starts and ends with a stretch of root."""
    roots, tips = (ends.tolist() for ends in land_ends(sides, spacing))
    rows: list[tuple[Any, ...]] = []
    for tooth, (root, tip) in enumerate(zip(roots, tips, strict=False)):
        left, right = 2 * tooth, 2 * tooth + 1
        if (root[1] - root[0]).real > SHORTEST_EDGE * sides.envelope.form.module:
            rows.append((Role.ROOT, tooth, -1, *root))
        rows += [(role, tooth, left, a, b) for role, a, b in _pieces(sides.runs(left))]
        rows.append((Role.TIP, tooth, -1, *tip))
        rows += [(role, tooth, right, b, a) for role, a, b in reversed(_pieces(sides.runs(right)))]
    if not spacing.closed:
        rows.append((Role.ROOT, tooth, -1, *roots[-1]))
    role, owner, side, start, end = (np.array(column) for column in zip(*rows, strict=True))
    return ExactChain(sides, role, owner, side, start + 0j, end + 0j)


def _pieces(runs: list[tuple[float, float]]) -> list[tuple[Role, float, float]]:
    """A side's runs, split where the tool's profile changes."""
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
    chain = exact_chain(sides, spacing)
    fitted = fit_outline(chain.at, chain.role, chain.tooth, tolerance)
    run = fitted.outline
    gaps = np.abs(run.spans[1:, 0] - run.spans[:-1, 3])
    if gaps.max() > _WIDEST_GAP * sides.envelope.form.module:
        raise ToothLostError(int(run.tooth[run.edge_of_span[gaps.argmax()]]))
    pitch_curve, count = sides.envelope.pitch_curve, spacing.run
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

"""Which of a drawing's curves is plainly meant, among its bore, frame, dimensions and guides."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import cKDTree

from gearcad.errors import DesignError, Option
from gearcad.importers.chains import TOUCHING, Chain, find_chains, size_of
from gearcad.importers.drawn_holes import DrawnHole, as_hole
from gearcad.importers.settings import DrawingSettings
from gearcad.importers.strokes import Figure
from gearcad.importers.visibility import place
from gearcad.numerics import Points, columns
from gearcad.results import Finding
from gearcad.text import spell

WIDEST_GAP = 0.025
"""Of the drawing's size: what ``close = true`` bridges."""
_LARGEST_HOLE = 0.6
"""Of the outline's size. A larger circle may itself be the curve, in a frame."""
_RIVAL_INSIDE, _RIVAL_BESIDE = 0.5, 0.15
"""Of the outline's area: another curve of more, inside it or beside it, could be the one meant."""
_MOST_CURVES = 300
"""Only the largest are compared."""
_MOST_LISTED = 6
_MOST_PRUNINGS = 8


@dataclass(frozen=True, eq=False)
class _Curve:
    """A chain that could be the outline, a hole or a frame."""

    chain: Chain

    @cached_property
    def hole(self) -> DrawnHole | None:
        return as_hole(self.chain)

    @cached_property
    def region(self) -> shapely.Geometry:
        return (
            shapely.MultiPoint(columns(self.chain.points)).convex_hull
            if not self.chain.closed
            else shapely.make_valid(shapely.Polygon(columns(self.chain.points)))
        )

    @cached_property
    def is_box(self) -> bool:
        """Whether it is an upright rectangle, perhaps with rounded corners."""
        strokes = self.chain.strokes
        return self.chain.area > 0.985 * np.ptp(strokes.real) * np.ptp(strokes.imag)

    def holds(self, other: "_Curve") -> bool:
        points = other.chain.points[:: len(other.chain.points) // 50 + 1]
        inside = shapely.intersects_xy(self.region, points.real, points.imag)
        return other is not self and other.chain.size <= self.chain.size and inside.mean() > 0.9


@dataclass
class Chosen:
    """The outline, the holes in it, and what was left out or done to find it."""

    chain: Chain
    holes: list[DrawnHole]
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


class _AmbiguousError(DesignError):
    """Several curves could be the one meant."""


def choose_outline(outline: DrawingSettings, figures: Sequence[Figure]) -> Chosen:
    """A shape that does not show counts only if what does show is no more than holes in it."""
    if len(shown := _painted(figures)) < len(figures):
        chosen = choose_outline(outline, shown)
        chosen.notes.append(
            f"{len(figures) - len(shown)} invisible shape(s) or background(s) were left out."
        )
        return chosen
    try:
        return _choose(outline, figures)
    except _AmbiguousError:
        lit = [each for each in figures if not each.in_unlit_block]
        if not lit or len(lit) == len(figures):
            raise
    chosen = _choose(outline, lit)
    message = (
        "A block on a layer that is off has curves on other layers, which still show. They were "
        "left out; if one of them is meant, curve.layer or curve.choice selects it."
    )
    chosen.findings.append(Finding("warn", "outline-choice", message))
    return chosen


def offered_outlines(
    outline: DrawingSettings, figures: Sequence[Figure]
) -> list[tuple[Chain, DrawnHole | None]]:
    """The curves that ``curve.choice`` counts, in its order, each with the hole that it may be."""
    shown = _painted(figures)
    curves = _candidates(_joined_chains(outline, _strokes(shown))[0], shown)
    return [(each.chain, each.hole) for each in curves]


def layers_named(figures: Sequence[Figure]) -> str:
    """A sentence for a message, or nothing."""
    names = [spell(name) for name in dict.fromkeys(each.layer for each in figures) if name]
    return f" Its layers are {', '.join(names[:12])}." if names else ""


def working_layer(figures: Sequence[Figure]) -> str | None:
    """A layer that holds one closed curve, by preference one that is named for it."""
    found = [
        ("pitch" in name.lower(), len(chain.strokes) > 4, chain.area, name)
        for name, chain in _lone_curves(figures)
    ]
    return max(found)[-1] if found else None


def _painted(figures: Sequence[Figure]) -> Sequence[Figure]:
    """The figures that show; or all, if the outline is one that does not."""
    shown = [each for each in figures if not each.unpainted]
    is_mixed = shown and len(shown) < len(figures)
    return shown if is_mixed and not _is_unpainted_outline(figures) else figures


def _strokes(figures: Sequence[Figure]) -> Points:
    return np.concatenate([each.strokes for each in figures])


def _chains(strokes: Points, reach: float = TOUCHING) -> tuple[list[Chain], float]:
    return find_chains(strokes, reach) if len(strokes) and size_of(strokes) else ([], 0.0)


def _lone_curves(figures: Sequence[Figure]) -> Iterator[tuple[str, Chain]]:
    """Each layer that holds one closed curve and nothing else, with that curve."""
    names = dict.fromkeys(each.layer for each in figures if each.layer)
    for name in sorted(names, key=lambda name: "pitch" not in name.lower())[:20]:
        chains = _chains(_strokes([each for each in figures if each.layer == name]))[0]
        if len(chains) == 1 and chains[0].closed:
            yield name, chains[0]


def _is_unpainted_outline(figures: Sequence[Figure]) -> bool:
    curves = [_Curve(each) for each in _chains(_strokes(figures))[0][:_MOST_CURVES] if each.closed]
    if not curves or curves[0].is_box or curves[0].hole:
        return False
    return all(_is_hole_in(each, curves[0]) for each in curves[1:])


def _is_hole_in(curve: _Curve, outer: _Curve) -> bool:
    is_small = curve.chain.size < _LARGEST_HOLE * outer.chain.size
    return bool(is_small and curve.hole and (outer.holds(curve) or not outer.chain.closed))


def _choose(outline: DrawingSettings, figures: Sequence[Figure]) -> Chosen:
    """The curve that is chosen by number, or has no rival, or is on a layer named for pitch."""
    chains, gap = _joined_chains(outline, _strokes(figures))
    curves = _candidates(chains, figures)
    if not curves:
        forks = [each.fork for each in chains if each.fork is not None]
        problem = f"branches at {place(forks[0])}" if forks else "holds only straight lines"
        cause = (
            f"the drawing {problem}, so it is not clear which is the pitch curve. Leave only that"
        )
        raise DesignError(_key(outline), f"{cause}, or put it on a layer of its own.")
    notes = []
    if outline.choice:
        if outline.choice > len(curves):
            cause = f"the drawing holds {len(curves)} curve(s).{_listed(curves, figures)}"
            raise outline.refusal("choice", cause, choice=None)
        main = curves[outline.choice - 1]
    elif len(rivals := _rivals(curves)) == 1:
        main = rivals[0]
    elif named := [(n, c) for n, c in _lone_curves(figures) if "pitch" in n.lower()][:1]:
        main = _Curve(named[0][1])
        notes.append(f"It is the one on the layer {spell(named[0][0])}.")
    else:
        raise _ambiguity(curves, rivals, figures)
    if gap > 1e-3 * TOUCHING * main.chain.size:
        notes.append(f"Gaps of up to {gap:.2g} mm were closed.")
    holes = [each.hole for each in curves if each.hole and _is_hole_in(each, main)]
    if others := _count_others(chains, main.chain):
        notes.append(f"{others} hole(s), frame(s) and other line(s) were left out.")
    return Chosen(main.chain, holes, notes)


def _count_others(chains: list[Chain], whole: Chain) -> int:
    """How many of the chains are no part of the ``whole``, as judged by their middle strokes."""
    middles = np.array([each.strokes[len(each.strokes) // 2].mean() for each in chains])
    apart = cKDTree(columns(whole.strokes.mean(axis=1))).query(columns(middles))[0]
    return int(np.count_nonzero(apart >= TOUCHING * whole.size))


def _joined_chains(outline: DrawingSettings, strokes: Points) -> tuple[list[Chain], float]:
    """The chains, with wider gaps closed if that makes a larger curve, and the design allows it."""
    chains, gap = _chains(strokes)
    if all(each.closed for each in chains):
        return chains, gap
    mended, wider = _chains(strokes, WIDEST_GAP)

    def largest(found: list[Chain]) -> float:
        shapes = (each for each in found if not (each.closed and _Curve(each).is_box))
        return max(
            (each.area * (1 + each.closed) for each in shapes if each.fork is None), default=0
        )

    closes_box = not any(each.closed for each in chains) and mended[0].closed
    if wider <= gap or not (closes_box or largest(mended) > 1.2 * largest(chains)):
        return chains, gap
    if not outline.close:
        loose = next(each for each in chains if not each.closed)
        cause = f"the curve has gaps of up to {wider:.3g} mm, as at {place(loose.strokes[-1, -1])}."
        raise outline.refusal("close", cause, close=True)
    return mended, wider


def _candidates(chains: list[Chain], figures: Sequence[Figure]) -> list[_Curve]:
    """Every curve that could be a pitch curve or a hole, the largest first."""
    found = [each for each in chains if each.fork is None]
    if len(found) < len(chains):
        # Guides that end on a curve cut it into pieces. It may be whole without them, or by itself.
        found += _pruned(chains)
        found += [chain for _, chain in _lone_curves(figures)]
        largest = sorted(figures, key=lambda each: -size_of(each.strokes))[:20]
        found += [each for figure in largest for each in _chains(figure.strokes)[0] if each.closed]
    if len(chains) > 1:
        found = [each for each in found if each.closed or (each.area and not _is_guide(each))]
    distinct: dict[tuple[float, ...], Chain] = {}
    for chain in sorted(found, key=lambda each: -each.area)[:_MOST_CURVES]:
        facts = np.array([chain.size, chain.area**0.5, *columns(chain.strokes.mean())])
        distinct.setdefault(tuple(np.round(facts / found[0].size, 4)), chain)
    return [_Curve(chain) for chain in distinct.values()]


def _is_guide(chain: Chain) -> bool:
    """For an open chain: whether it is a line, or a few, as a leader or an arrowhead is."""
    return chain.area < 1e-9 * chain.size**2 or (chain.is_polygon and len(chain.strokes) < 4)


def _pruned(chains: list[Chain]) -> list[Chain]:
    """The closed curves that are left once every chain with a loose end has been taken away."""
    for _ in range(_MOST_PRUNINGS):
        ends = np.array([each.strokes[[0, -1], [0, -1]] for each in chains]).reshape(-1, 2)
        near = TOUCHING * chains[0].size if chains else 0
        met = np.array([np.count_nonzero(np.abs(ends - end) <= near) > 1 for end in ends.ravel()])
        kept = [each for each, held in zip(chains, met.reshape(-1, 2), strict=True) if held.all()]
        if len(kept) in (0, len(chains)):
            break
        chains = _chains(np.concatenate([each.strokes for each in kept]))[0]
    return [each for each in chains if each.closed]


def _rivals(curves: list[_Curve]) -> list[_Curve]:
    """The curves that could be meant: one, if the drawing is plain."""
    if len(curves) > 1 and not curves[0].chain.closed and curves[1].chain.closed:
        curves = (
            curves[1:] if curves[1].chain.size > _LARGEST_HOLE * curves[0].chain.size else curves
        )
    shapes = [each for each in curves if not each.is_box]

    def is_frame(box: _Curve) -> bool:
        inside = [each for each in shapes if box.holds(each)]
        is_gear = any(each.holds(other) for each in inside[:5] for other in inside[:20])
        large = (each for each in inside if each.chain.size > 0.1 * box.chain.size)
        return (is_gear and len(inside) > 2) or any(
            each.chain.closed and not each.hole for each in large
        )

    if frames := [each for each in curves[:10] if each.is_box and is_frame(each)]:
        curves = [
            each
            for each in curves
            if not each.is_box
            or not frames[0].region.intersects(each.region)
            or shapes[0].holds(each)
        ]
    main = curves[0]

    def is_rival(curve: _Curve) -> bool:
        if _is_hole_in(curve, main) or (main.chain.closed and not curve.chain.closed):
            return False
        share = _RIVAL_INSIDE if main.holds(curve) else _RIVAL_BESIDE
        is_large_hole = bool(curve.hole) and curve.chain.size > _LARGEST_HOLE * main.chain.size
        return is_large_hole or curve.chain.area > share * main.chain.area

    return [main, *filter(is_rival, curves[1:])]


def _key(outline: DrawingSettings) -> str:
    return "curve.layer" if outline.file else "curve.path"


def _described(curve: _Curve, figures: Sequence[Figure]) -> str:
    strokes = curve.chain.strokes
    nearest = min(figures, key=lambda each: np.abs(each.strokes - strokes[0, 3]).min())
    layer = f", on {spell(nearest.layer)}" if nearest.layer not in ("", "0") else ""
    size = f"{np.ptp(strokes.real):.4g} by {np.ptp(strokes.imag):.4g} mm"
    return f"{size} round {place(np.round(curve.chain.centroid, 1))}{layer}"


def _listed(
    curves: Sequence[_Curve], figures: Sequence[Figure], only: Sequence[_Curve] = ()
) -> str:
    shown = (only or curves)[:_MOST_LISTED]
    return "".join(
        f" Choice {curves.index(each) + 1} is {_described(each, figures)}." for each in shown
    )


def _ambiguity(
    curves: list[_Curve], rivals: list[_Curve], figures: Sequence[Figure]
) -> DesignError:
    cause = f"the drawing holds {len(rivals)} curves that could be the pitch curve."
    options = (Option({"curve.choice": curves.index(each) + 1}) for each in rivals[:3])
    return _AmbiguousError(
        "curve.choice", cause + _listed(curves, figures, rivals), options=options
    )

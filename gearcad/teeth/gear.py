"""One flat gear, as its cutter leaves it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gearcad.cutters import selection
from gearcad.cutters.loops import ToothLostError
from gearcad.cutters.tool import PointedCutterError, Tool
from gearcad.cutters.tooth_form import ToothForm, ToothSpacing
from gearcad.cutters.trim import ToothSides, trim
from gearcad.design.body import Body
from gearcad.design.teeth import Cutter
from gearcad.errors import DesignError, TeethTooLargeError
from gearcad.geometry.distance import Boundary
from gearcad.geometry.fit import Fitted
from gearcad.geometry.outline import Outline
from gearcad.numerics import Points, Reals
from gearcad.pitch.curve import PitchCurve
from gearcad.teeth.backing import Backing, blank_curve, root_curve
from gearcad.teeth.outline import fitted_chain

FIT_SHARE = 0.1
"""The share of ``output.tolerance`` that the splines may use; the rest is for the arcs."""
_FIT_LIMIT = 4e-5
"""In modules: the splines are never coarser than this, so that the verifier can trust them."""
_FOLDING = 0.9
"""A curve parallel to the pitch curve folds where height × curvature reaches 1. This is near."""
_NEAREST_ROOT = 0.3
"""In modules: the least metal between a root and the axis."""
_WIDEST_SECTOR = math.radians(355)


@dataclass(frozen=True)
class Gear:
    """One finished plane section of a gear."""

    name: str
    sides: ToothSides
    spacing: ToothSpacing
    backing: Backing
    tolerance: float
    """Of the splines in its outline."""
    relieved_sides: int = 0
    tip_heights: Reals | None = None
    """On a helical gear: the one height that each side keeps in every section, after relief."""
    ready: Fitted | None = field(default=None, repr=False)
    """The outline, if these teeth have been fitted before."""

    @property
    def pitch_curve(self) -> PitchCurve:
        return self.sides.envelope.pitch_curve

    @property
    def form(self) -> ToothForm:
        return self.sides.envelope.form

    @property
    def tool(self) -> Tool | None:
        """The hob or shaper that leaves these teeth; None if they must be profile-cut."""
        tool = self.sides.envelope.tools[0]
        return tool if tool.real else None

    @property
    def hand(self) -> str:
        """Of a helix. Right-hand teeth wind anticlockwise as they rise, on a ring as on a disc."""
        way = self.spacing.slide * self.pitch_curve.side * (-1 if self.backing.is_internal else 1)
        return "right" if way > 0 else "left"

    @cached_property
    def fitted(self) -> Fitted:
        """The outline, and how closely it follows the exact teeth."""
        if self.ready:
            return self.ready
        with explaining_lost_teeth(self.name):
            return self.closed(fitted_chain(self.sides, self.spacing, self.tolerance))

    def closed(self, chain: Fitted) -> Fitted:
        """A chain of teeth, closed by this gear's backing."""
        return replace(chain, outline=self.backing.close(chain.outline))

    @property
    def outline(self) -> Outline:
        """The closed contour that holds the teeth. A ring's runs clockwise, as a hole does."""
        return self.fitted.outline

    @cached_property
    def boundary(self) -> Boundary:
        return Boundary(self.outline, self.form.module / 8)

    @cached_property
    def last_section(self) -> dict[float, "Gear"]:
        """By its slide, a helical gear's section at the far face, once that has been fitted.

        Relief and the verifier both need it.
        """
        return {}

    @property
    def tooth_centres(self) -> Points:
        """Where the middle of each tooth crosses the pitch curve."""
        return self.pitch_curve.frame(self.spacing.centres)[0]

    @property
    def root_contour(self) -> Points:
        """Points on the root curve, in the order of s."""
        return root_curve(self.pitch_curve, self.spacing, self.form)

    @property
    def blank_contours(self) -> tuple[Outline, ...]:
        """The part before its teeth are cut: out to the tip curve, and with any rim round that."""
        tips = blank_curve(self.pitch_curve, self.spacing, self.form)
        chain = Outline.of_arcs([*tips, *tips[: self.spacing.closed]])
        return *filter(None, [self.backing.rim]), self.backing.close(chain)

    def with_sides(self, sides: ToothSides) -> "Gear":
        return replace(self, sides=sides, ready=None)

    def slid(self, distance: float) -> "Gear":
        """The section whose teeth are further along the pitch curve, as a helix carries them."""
        return self.with_slid_sides(self.slid_sides(np.array([distance])), distance)

    def slid_sides(self, distances: Reals) -> ToothSides:
        """The sides of several such sections: one run of teeth for each in turn."""
        envelope, count = self.sides.envelope, len(distances)
        gaps, choice = np.add.outer(distances, envelope.gaps), np.tile(envelope.choice, count)
        with explaining_lost_teeth(self.name, self.spacing.run):
            sides = trim(replace(envelope, gaps=gaps.ravel(), choice=choice))
        return sides if self.tip_heights is None else sides.topped(np.tile(self.tip_heights, count))

    def with_slid_sides(self, sides: ToothSides, distance: float) -> "Gear":
        spacing = replace(self.spacing, start=self.spacing.start + distance)
        return replace(self.with_sides(sides), spacing=spacing)


@dataclass(frozen=True)
class GearBlank:
    """All that is settled of a gear before a tool is chosen."""

    name: str
    pitch_curve: PitchCurve
    form: ToothForm
    spacing: ToothSpacing
    backing: type[Backing]
    body: Body


def cut_gear(blank: GearBlank, cutter: Cutter, tolerance: float, by_profile: bool = False) -> Gear:
    """The gear as the cutter leaves it. ``by_profile`` makes ``auto`` pass over hobs and shapers.

    PointedCutterError if the cutter cannot have teeth of this form.
    """
    module, roots = blank.form.module, root_curve(blank.pitch_curve, blank.spacing, blank.form)
    require_gentle_curvature(blank.name, blank.pitch_curve, blank.form)
    if blank.backing.form.has_axis:
        require_room_round_axis(blank, roots)
    with explaining_lost_teeth(blank.name):
        sides = _cut(blank, cutter, by_profile)
    backing = blank.backing.behind(roots, module, blank.body)
    return Gear(blank.name, sides, blank.spacing, backing, spline_tolerance(tolerance, module))


def spline_tolerance(tolerance: float, module: float) -> float:
    """Of a gear's outline, for the tolerance of its files."""
    return min(FIT_SHARE * tolerance, _FIT_LIMIT * module)


@contextmanager
def explaining_lost_teeth(name: str, run: int | None = None) -> Iterator[None]:
    """Give the ``run`` if teeth are numbered on through several sections of that many."""
    try:
        yield
    except ToothLostError as error:
        tooth = error.tooth % run if run else error.tooth
        cause = f"the cutter leaves no flank on tooth {tooth} of the {name}."
        raise TeethTooLargeError("teeth.count", cause) from None


def _cut(blank: GearBlank, cutter: Cutter, by_profile: bool) -> ToothSides:
    """With the design's cutter; or for ``auto``, with the flattest usual tool that fits."""
    curve, spacing, form = blank.pitch_curve, blank.spacing, blank.form
    tip_radius = cutter.tip_radius * form.module
    most = selection.most_shaper_teeth(curve, form.module)

    def cut(shaper_teeth: int | None) -> ToothSides | None:
        """None if the tool does not fit."""
        if (shaper_teeth or math.inf) > most:
            return None
        sides = selection.cut_with(Tool.fitted(form, shaper_teeth, tip_radius), curve, spacing)
        return None if selection.shaper_clips_tips(sides, spacing) else sides

    def first_that_fits(below: float) -> ToothSides | None:
        fitting = [None] if math.isinf(most) else [z for z in selection.STOCK_SHAPERS if z <= below]
        for shaper_teeth in fitting:
            try:
                if sides := cut(shaper_teeth):
                    return sides
            except (PointedCutterError, ToothLostError):
                break
        return None

    roomy = selection.HOLLOW_SHARE * most
    if cutter.type == "auto":
        sides = None if by_profile else first_that_fits(roomy)
        return sides or selection.cut_by_profile(form, tip_radius, curve, spacing)
    if sides := cut(cutter.teeth):
        return sides
    hollow = f"the {blank.name} is {curve.hollow_in_words}"
    smaller = first_that_fits(min(roomy, (cutter.teeth or math.inf) - 1))
    offer = (
        f"A shaper of {smaller.envelope.tools[0].teeth} teeth can cut it"
        if smaller
        else "No usual shaper fits"
    )
    problem = (
        f"a shaper of {cutter.teeth} teeth would cut into teeth that it is not generating"
        if cutter.teeth
        else "a hob cannot enter a hollow"
    )
    cause = f'{hollow}, and {problem}. {offer}; "auto" chooses for each part.'
    key = "cutter.teeth" if cutter.teeth else "cutter.type"
    raise DesignError(key, cause, {"cutter.type": "auto", **({key: None} if cutter.teeth else {})})


def require_gentle_curvature(name: str, pitch_curve: PitchCurve, form: ToothForm) -> None:
    """Refuse a curve on which the root curve or the tip curve would fold over."""
    curvatures = pitch_curve.curvature_samples[1]
    for curvature, height, sense in (
        (curvatures.max(), form.dedendum, "convex"),
        (-curvatures.min(), form.addendum, "concave"),
    ):
        if curvature * height > _FOLDING:
            cause = (
                f"the {name}'s pitch curve is {sense} with a radius of only "
                f"{1 / curvature:.3g} mm, which is too tight for teeth of module {form.module:.3g}."
            )
            raise TeethTooLargeError("teeth.count", cause)


def require_room_round_axis(blank: GearBlank, roots: Points) -> None:
    """The roots must go steadily round the axis, at a distance, and not more than once."""
    way = 1 if blank.backing.is_internal else blank.pitch_curve.side
    steps = way * np.diff(np.unwrap(np.angle(roots)))
    if steps.min() <= 0 or np.abs(roots).min() < _NEAREST_ROOT * blank.form.module:
        cause = f"the roots of the {blank.name}'s teeth come too near to its axis."
        raise TeethTooLargeError("teeth.count", cause)
    if not blank.spacing.closed and steps.sum() > _WIDEST_SECTOR:
        cause = f"with its end teeth, the {blank.name}'s sector would go all the way round."
        raise TeethTooLargeError("teeth.count", cause)

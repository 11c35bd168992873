"""Settling the pitch curves and one plane section of the teeth, which depend on each other."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gearcad.analysis.mesh import NOISE, Mesh
from gearcad.design.gearing import Teeth
from gearcad.design.whole import Design
from gearcad.errors import DesignError
from gearcad.pitch import corners
from gearcad.pitch.blends import Blend, NoBlendError
from gearcad.pitch.shape import Shape, shape_of
from gearcad.pitch.sizing import Sized, choose_count, size_pair
from gearcad.results import Study
from gearcad.shapes.blanks import helix_height
from gearcad.teeth.form import backlash_of
from gearcad.teeth.gears import Gears, TeethTooLargeError, cut_gear, relieve
from gearcad.teeth.helix import slide_at

BLEND_RADII = (3.8, 4.8, 6, 8, 11, 15, 21, 30, 45)
"""In modules: what ``auto`` rounds the corners to, until the teeth mesh."""
_CREASELESS = 11
"""A tighter blend puts a crease in the flanks, which a helical or face tooth cannot follow."""


@dataclass(frozen=True)
class Section:
    """The sized pair with its teeth at z = 0. A face gear stands as its development, a rack."""

    sized: Sized
    gears: Gears
    mesh: Mesh


def pitch_curves(design: Design) -> tuple[Sized, Study]:
    """The pair's pitch curves, without cutting any teeth. ``auto`` takes its narrowest blend."""
    shape = shape_of(design)
    count = choose_count(design, design.teeth, shape) if design.teeth else 0
    blends = next(_blend_choices(design, shape, count))
    sized = _sized(design, shape, count, blends)
    return sized, _describe(design, shape, sized, blends)


def toothed_section(design: Design, teeth: Teeth) -> tuple[Section, Study]:
    """The first choice of blends whose teeth mesh without a flaw, or else the best."""
    shape = shape_of(design)
    count = choose_count(design, teeth, shape)
    best: tuple[Section, Sequence[Blend]] | None = None
    refusal = None
    for blends in _blend_choices(design, shape, count):
        try:
            section = _cut(design, teeth, _sized(design, shape, count, blends))
        except DesignError as error:
            refusal = error
            continue
        # A wider blend moves the motion, so it must earn its place.
        if best is None or section.mesh.flaw < 0.7 * best[0].mesh.flaw or section.mesh.flaw < NOISE:
            best = section, blends
        if section.mesh.flaw < NOISE:
            break
    if best is None:
        raise refusal or TeethTooLargeError("teeth.count", "the corners are too close to blend.")
    return best[0], _describe(design, shape, best[0].sized, best[1])


def measured(sized: Sized, teeth: Teeth, gears: Gears) -> Section:
    """The gears as they are, handed to the verifier."""
    for gear in gears:
        _ = gear.outline  # Made now, so that a tooth that cannot be drawn refuses this attempt.
    play, angle = backlash_of(teeth, sized.module) / 2, math.radians(teeth.pressure_angle)
    return Section(sized, gears, Mesh(sized.rolling, gears, sized.module, play, angle))


def _cut(design: Design, teeth: Teeth, sized: Sized) -> Section:
    slide = float(slide_at(teeth, helix_height(design, teeth, sized.module)))

    def attempt(by_profile: bool) -> Section:
        driver, mate = (
            cut_gear(design, teeth, sized, index, slide, by_profile) for index in (0, 1)
        )
        return measured(sized, teeth, relieve((driver, mate), teeth, sized))

    if design.cutter.type != "auto":
        return attempt(False)
    try:
        rolled = attempt(False)
    except TeethTooLargeError:
        return attempt(True)
    if rolled.mesh.flaw < NOISE or not any(gear.tool for gear in rolled.gears):
        return rolled
    try:
        free = attempt(True)
    except TeethTooLargeError:
        return rolled
    # Teeth that a hob or shaper can make are kept, unless giving that up clearly runs better.
    return free if free.mesh.flaw < 0.5 * rolled.mesh.flaw else rolled


def _blend_choices(design: Design, shape: Shape, count: int) -> Iterator[Sequence[Blend]]:
    curve, method = shape.curve, _method(design)
    found = corners.find_corners(curve)
    if not found or (method == "keep" and not count):
        yield ()
    elif method == "keep":
        cause = f"no tool can roll through the corner at {math.degrees(found[0].angle):.2f}°."
        raise DesignError("corners.method", cause, {"corners.method": "auto"})
    elif method != "auto":
        yield corners.chosen_blends(curve, found, design.corners)
    elif not count:
        cause = '"auto" fits the blend to the teeth, and this design has none.'
        raise DesignError("corners.method", cause, {"corners.method": "keep"})
    else:
        module = curve.length / (math.pi * count)
        is_curved = design.mate.type == "face" or (design.teeth and design.teeth.helix_angle)
        radii = [each for each in BLEND_RADII if not is_curved or each >= _CREASELESS]
        for index, radius in enumerate(radii):
            try:
                yield corners.rounding_blends(curve, found, radius * module, 0.2 * radius * module)
            except NoBlendError:
                if index:
                    return
                cause = "the corners are too close together to blend for teeth this large."
                raise TeethTooLargeError("teeth.count", cause) from None


def _method(design: Design) -> str:
    return design.corners.method or ("auto" if design.teeth else "keep")


def _sized(design: Design, shape: Shape, count: int, blends: Sequence[Blend]) -> Sized:
    return size_pair(
        design, shape, corners.splice(shape.curve, blends) if blends else shape.curve, count
    )


def _describe(design: Design, shape: Shape, sized: Sized, blends: Sequence[Blend]) -> Study:
    study = Study(findings=shape.findings + sized.findings)
    if not blends:
        return study + corners.describe_kept(sized.rolling.curve)
    blended = corners.splice(shape.curve, blends)
    scale = sized.rolling.curve.length / blended.length
    sharp, smooth = shape.roll(shape.curve), shape.roll(blended)
    return study + corners.describe_blends(sharp, smooth, blends, _method(design), scale)

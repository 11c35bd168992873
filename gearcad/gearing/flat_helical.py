"""A helical pair: its sections verified at several heights, and its teeth as surfaces."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gearcad.design.teeth import Teeth
from gearcad.gearing.flat_section import Section, measured
from gearcad.gearing.protocol import MeshSpec
from gearcad.numerics import Reals
from gearcad.parts.helical import helical_wall, wall_slides
from gearcad.parts.solids import HelicalWall
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Figures, Finding, Row, Study
from gearcad.teeth.family import SectionFamily
from gearcad.teeth.helix import slide_at
from gearcad.teeth.relief import Gears
from gearcad.verify.plane_mesh import follow_tips_together

_VERIFIED = (0, 0.23, 0.47, 0.73, 1)
"""Shares of the common height. They fall between those at which the relief was chosen."""


@dataclass(frozen=True)
class HelixFigures(Figures):
    """The transverse module and pressure angle are the design's; these follow from the helix."""

    section = "helix"
    angle: float
    herringbone: bool
    normal_module: float
    """m·cos β."""
    normal_pressure_angle: float
    """From tan α_n = tan α·cos β."""
    overlap_ratio: float
    """The pitches by which the teeth slide over the common height."""
    verified_heights: Reals
    surface_error: float

    def rows(self) -> Iterator[Row]:
        normal = f"normal module {self.normal_module:.4f} mm"
        yield "Helix", f"{self.angle:g}°, {normal}, overlap ratio {self.overlap_ratio:.2f}"


def helical_sections(
    spec: MeshSpec,
    sized: SizedPair,
    gears: Gears,
    widths: tuple[float, float],
    known: Section | None,
) -> tuple[list[Section], list[HelicalWall | None], Study]:
    """The sections to verify, from z = 0 up; each gear's wall; and the helix's own figures.

    ``known`` is a section that has been measured already.
    """
    teeth = spec.teeth
    heights = [width / (2 if teeth.herringbone else 1) for width in widths]
    levels = min(heights) * np.array(_VERIFIED)
    slides = levels * slide_at(teeth, 1)
    made = (1,) if spec.idler else (0, 1)
    drawn = {index: wall_slides(slide_at(teeth, heights[index]), sized.module) for index in made}
    families = [
        SectionFamily.of(gear, np.union1d(slides, drawn.get(index, slides)))
        for index, gear in enumerate(gears)
    ]
    drivers, mates = (family.at(slides).gears for family in families)
    sections = [
        known if known and known.has(both) else measured(sized, teeth, both)
        for both in zip(drivers, mates, strict=True)
    ]
    walls: list[HelicalWall | None] = [None, None]
    if any(section.mesh.broken for section in sections):
        return sections, walls, Study()
    follow_tips_together([each.mesh for each in sections if each is not known])
    errors = []
    for index in made:
        family, bottom = families[index].at(drawn[index]), sections[0].gears[index]
        walls[index], error = helical_wall(
            family, bottom, heights[index], teeth.herringbone, spec.tolerance
        )
        errors.append(error)
    figures = _figures(teeth, sized, levels, max(errors))
    findings = _surface_findings(errors, spec.tolerance, sections[0].mesh.half_backlash)
    return sections, walls, Study((figures,), tuple(findings))


def _figures(teeth: Teeth, sized: SizedPair, levels: Reals, error: float) -> HelixFigures:
    cosine = math.cos(math.radians(teeth.helix_angle))
    normal_angle = math.atan(math.tan(math.radians(teeth.pressure_angle)) * cosine)
    return HelixFigures(
        angle=teeth.helix_angle,
        herringbone=teeth.herringbone,
        normal_module=sized.module * cosine,
        normal_pressure_angle=math.degrees(normal_angle),
        overlap_ratio=abs(slide_at(teeth, levels[-1])) / sized.pitch,
        verified_heights=levels,
        surface_error=error,
    )


def _surface_findings(
    errors: Sequence[float], tolerance: float, half_backlash: float
) -> Iterator[Finding]:
    if max(errors) > tolerance:
        could_bind = sum(errors) > half_backlash + 2 * tolerance
        message = (
            f"The helical surfaces follow the exact teeth only to {max(errors) * 1e3:.1f} µm, "
            f"not the {tolerance * 1e3:g} µm asked for: a tight bend creases the flanks."
        )
        yield Finding("fail" if could_bind else "warn", "surface-error", message)

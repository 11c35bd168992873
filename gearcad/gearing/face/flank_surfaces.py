"""A face gear's exact flanks as surfaces, for inspection."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.cutters.tool import FILLET
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.numerics import Indices, Reals, in_space


@dataclass(frozen=True)
class FaceFlanks:
    """The `Flanks` of a face gear, by the radius and the tool's u."""

    gear: FaceGear
    across_name = "radius"
    usual_columns = 5
    is_prismatic = False

    @property
    def teeth(self) -> int:
        return self.gear.envelope.spacing.count

    @property
    def module(self) -> float:
        return self.gear.envelope.form.module

    @property
    def across_range(self) -> tuple[float, float]:
        return self.gear.inner_radius, self.gear.outer_radius

    @cached_property
    def marks(self) -> Reals:
        sections = self.gear.sections(np.linspace(*self.across_range, 21))
        unbroken = np.isnan(sections.loop_end) & (sections.fillet_end == sections.start)
        smooth = np.where(unbroken, FILLET, sections.start)
        return np.stack([smooth, sections.start, sections.top], axis=-1)

    def at(self, side: Indices, across: Reals, u: Reals) -> tuple[Reals, Reals, Reals]:
        envelope = self.gear.envelope
        contact = envelope.at(side, across, u)
        level = contact.radius * np.exp(1j * contact.angle)
        return (
            in_space(level, contact.z),
            envelope.normals(contact),
            envelope.foot(side, contact)[1],
        )

"""One mesh's part in the work of a whole mechanism."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np

from gearcad.analysis.contacts import Contacts
from gearcad.design.teeth import Teeth
from gearcad.errors import DesignError
from gearcad.gearing.protocol import Meshed
from gearcad.mechanism.duty import rpm_of
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.model import Mechanism
from gearcad.numerics import Reals
from gearcad.parts.body import BodyFigures
from gearcad.pitch.motion import MateMotion, Motion
from gearcad.results import Locator, Study

_SAMPLES_A_PITCH, _MOST_SAMPLES = 16, 30_000


@dataclass(frozen=True)
class WorkingMesh:
    """A verified mesh, with its share of the torque.

    ``torque`` gives, at each travel, what its driver passes on for each unit on the input, with
    no loss and no other output. It is None where the design does not say how power flows.
    """

    stage: LaidStage
    meshed: Meshed
    locator: Locator
    torque: Callable[[Reals], Reals] | None
    copies: int = 1
    """How many such meshes share that torque equally."""
    leads_to_output: bool = True

    @property
    def names(self) -> tuple[str, str]:
        return self.stage.plan.names

    @property
    def is_followed(self) -> bool:
        """Whether both sides of its teeth have any true contact to follow."""
        return bool(self.meshed.contacts and self.meshed.contacts.has_both_sides)

    @property
    def contacts(self) -> Contacts:
        return cast(Contacts, self.meshed.contacts)

    @property
    def teeth(self) -> Teeth:
        return cast(Teeth, self.stage.plan.teeth)

    def rolled(self, travel: Reals) -> Reals:
        return self.stage.sized.pair.arc(self.stage.motion.angle(travel))

    def travel_at(self, s: Reals) -> Reals:
        motion = self.stage.motion
        return motion.source.travel_at(motion.direction * (motion.pair.angle_at(s) - motion.start))

    def angle_of(self, pose: int | np.intp) -> float | None:
        """The driver's travel in degrees, at one of the poses of its contacts."""
        return self.locator.angle(float(self.stage.sized.pair.angle_at(self.contacts.s[pose])))


@dataclass(frozen=True)
class ServiceStudy:
    """What one analysis has to say of each mesh, of the whole, and of members by their names."""

    meshes: Sequence[Study]
    whole: Study
    members: Mapping[str, Study] = field(default_factory=dict)


def train_meshes(
    stages: Sequence[LaidStage], meshed: Sequence[Meshed], locators: Sequence[Locator]
) -> list[WorkingMesh]:
    """The last stage's mate is the output. Each other branch is rated with all the power too."""
    chain, motion = [], cast(Motion, stages[-1].motion)
    while isinstance(motion, MateMotion):
        chain.append(motion)
        motion = motion.source

    def torque_of(source: Motion) -> Callable[[Reals], Reals]:
        return lambda travel: 1 / source.rates(travel)[0]

    return [
        WorkingMesh(stage, own, locator, torque_of(stage.motion.source), 1, stage.motion in chain)
        for stage, own, locator in zip(stages, meshed, locators, strict=True)
    ]


def close_travels(mechanism: Mechanism, meshes: Sequence[WorkingMesh]) -> Reals:
    """Until every speed repeats, so close together that each tooth is seen to come and go."""
    ends = np.array([0, mechanism.drive.period])
    pitches = max(float(np.ptp(each.rolled(ends))) / each.contacts.pitch for each in meshes)
    return np.linspace(
        0, mechanism.drive.period, min(720 + round(_SAMPLES_A_PITCH * pitches), _MOST_SAMPLES)
    )


def inertia_torque(mechanism: Mechanism, travel: Reals) -> Reals:
    """In Nm on the input: what speeds up the output, with its gear if that has a density."""
    load, drive = mechanism.design.load, mechanism.drive
    slides, output = drive.law.freedom.slides, mechanism.by_name.get(drive.output)
    if load.inertia if slides else load.mass:
        wrong, right = ("inertia", "mass") if slides else ("mass", "inertia")
        cause = f"the output {'slides' if slides else 'turns'}, so give its {right} instead."
        raise DesignError(f"load.{wrong}", cause, {f"load.{wrong}": None, f"load.{right}": 0.001})
    body = (output.study.find(BodyFigures) if output else None) or BodyFigures()
    if slides:  # In kg, for a travel in millimetres.
        inertia = 1e-6 * ((load.mass or 0) + 1e-3 * (body.mass or 0))
    else:
        inertia = (load.inertia or 0) + 1e-9 * (body.inertia or 0)
    ratio, slope = drive.law.rates(travel)
    return inertia * slope * (rpm_of(load, mechanism.design.pump) * np.pi / 30) ** 2 * ratio

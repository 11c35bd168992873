"""What a search for remedies sets out to mend."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gearcad.design.profile import MAX_STAGES
from gearcad.mechanism.clearance import Clash
from gearcad.mechanism.cutting import MadeStage
from gearcad.mechanism.judging import Assembled
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.remedies.for_stages import (
    is_of_the_curve,
)
from gearcad.mechanism.service import as_made
from gearcad.results import Finding, Study


@dataclass(frozen=True)
class Failure:
    """The first stage of a design that does not run, and what is wrong with it."""

    stage: int
    finding: Finding | None = None
    """The one to blame; None if the teeth could not be cut at all."""
    study: Study = field(default_factory=Study)
    clash: Clash | None = None
    stages: Sequence[LaidStage] = ()
    made: Sequence[MadeStage] = ()

    @property
    def is_of_tolerances(self) -> bool:
        return bool(self.finding and self.finding.code in as_made.CODES)

    @property
    def rank(self) -> tuple[int, int]:
        """Meshes are mended in their order, then collisions, and last what shows in service."""
        codes = {each.code for each in self.study.findings if each.severity == "fail"}
        if self.is_of_tolerances:  # Backlash is the last to be settled.
            return 3 + (codes == {as_made.BINDS}), self.stage
        return 2 if "locking" in codes else bool(self.clash), self.stage

    @property
    def meshes_on_trial(self) -> int:
        """A trial in which one of so many first meshes fails has not got past this failure."""
        return MAX_STAGES if self.rank[0] else self.stage

    @property
    def advice(self) -> str:
        """For when no remedy that was tried runs."""
        if self.clash:
            return "It needs another direction, or gears of other sizes."
        if self.is_of_tolerances:
            return "It needs larger teeth, or closer tolerances."
        is_steep = is_of_the_curve(self.study)
        return f"It needs {'a milder curve' if is_steep else 'finer teeth or a milder curve'}."


def failure_of(built: Assembled) -> Failure | None:
    """None if neither a mesh nor a collision fails the mechanism."""
    for number, mesh in enumerate(built.mechanism.meshes, start=1):
        if failures := [each for each in mesh.study.findings if each.severity == "fail"]:
            return Failure(number, failures[0], mesh.study, stages=built.stages)
    clashes = [each for each in built.clashes if each.finding.severity == "fail"]
    clash = min(clashes, key=lambda each: each.stage, default=None)
    if not clash:
        return None
    return Failure(clash.stage, clash.finding, clash=clash, stages=built.stages, made=built.made)

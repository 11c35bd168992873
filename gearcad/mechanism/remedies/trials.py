"""Building a design with a remedy in it, to see whether it runs."""

from dataclasses import dataclass

from gearcad.design.design import Design
from gearcad.design.read import load_design
from gearcad.errors import DesignError, NoRoomError, Remedy, TeethTooLargeError, ways_out
from gearcad.mechanism.assemble import assemble
from gearcad.mechanism.cutting import TrialFailedError
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.remedies.failure import Failure, failure_of
from gearcad.mechanism.shop_work import with_asked_shop_work

_MOST_BUILDS = 40
"""In one search. Nobody waits minutes for a hint."""
_ENOUGH_CUT = 6
"""No further remedy is sought to set beside one, once teeth have been cut for so many trials."""
_MANY_TEETH = 160
"""In a whole mechanism. So many take about half a second."""
MOST_REFUSALS = 4
"""Keys are refused one at a time, so a remedy may have to take in those for the next few."""


@dataclass(frozen=True)
class Outcome:
    """What came of some changes: a mechanism that ``runs``, a failure, or a refusal."""

    changes: Remedy
    runs: Mechanism | None = None
    left: Failure | None = None
    refusal: DesignError | None = None


class Trials:
    """Builds changed copies of one design, and counts them so that a search ends in good time."""

    def __init__(self, design: Design) -> None:
        self._design, self._left = design, _MOST_BUILDS
        self._cut, self._has_remedy = 0, False
        self.cut_in_vain = 0
        """How many failed only once their teeth were cut."""

    @property
    def are_spent(self) -> bool:
        return self._left <= 0 or (self._has_remedy and self._cut >= _ENOUGH_CUT)

    def allow_only(self, builds: int) -> None:
        """So many more, at most."""
        self._left = min(self._left, builds)

    def run(self, changes: Remedy, on_trial: int = 0) -> Outcome:
        """The outcome of one trial, which is counted against the search's limits."""
        self._left -= 1
        before, outcome = self.cut_in_vain, self._built(changes, on_trial)
        lacks_room = isinstance(outcome.refusal, NoRoomError)
        self._cut += bool(outcome.runs or lacks_room or self.cut_in_vain > before)
        self._has_remedy |= bool(outcome.runs)
        return outcome

    def _built(self, changes: Remedy, on_trial: int) -> Outcome:
        """A whole build, unless one of the meshes ``on_trial`` fails on the way."""
        try:
            built = assemble(load_design(self._design, changes), on_trial)
        except TeethTooLargeError as error:
            self.cut_in_vain += isinstance(error, TrialFailedError)
            return Outcome(changes, left=Failure(error.stage))
        except DesignError as error:
            return Outcome(changes, refusal=error)
        if built.mechanism.verdict == "fail":
            self.cut_in_vain += 1
            return Outcome(changes, left=failure_of(built))
        try:
            return Outcome(changes, runs=with_asked_shop_work(built.mechanism))
        except DesignError as error:  # Other teeth may need another pin, tool or process.
            outcome = Outcome(changes, refusal=error)
            for way in ways_out(error.remedy, error.options):
                further = {**changes, **way.remedy}
                if further != changes and self._left > -MOST_REFUSALS and not outcome.runs:
                    outcome = self.run(further)
            return outcome


def is_slow(mechanism: Mechanism) -> bool:
    """Whether building the like takes seconds, so that one remedy must do."""
    teeth = sum(member.part.teeth for member in mechanism.members if member.orbit is None)
    is_plain = not (mechanism.design.teeth and mechanism.design.teeth.helix_angle) and all(
        mesh.plane and not mesh.sized.blends for mesh in mechanism.meshes
    )
    return teeth > _MANY_TEETH or (teeth > 0 and not is_plain)

"""Trying remedies on a design that fails or is refused, to find those with which all of it runs."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import chain

from gearcad.design.design import Design
from gearcad.design.profile import MAX_STAGES
from gearcad.design.read import load_design
from gearcad.errors import DesignError, NoRoomError, Option, Remedy, TeethTooLargeError
from gearcad.mechanism import remedies
from gearcad.mechanism.assemble import assemble, assemble_pitch_curves
from gearcad.mechanism.clearance import Clash
from gearcad.mechanism.costs import cost_of
from gearcad.mechanism.cutting import MadeStage, TrialFailedError
from gearcad.mechanism.judging import Assembled
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.plan import plan_stages
from gearcad.mechanism.planetary import remedies as set_remedies
from gearcad.mechanism.screening import that_might_clear, that_might_hold_bores
from gearcad.mechanism.service import as_made
from gearcad.mechanism.service.remedies import for_tolerances
from gearcad.mechanism.shop_work import with_asked_shop_work
from gearcad.results import Finding, Study

MOST_OPTIONS = 3
_MOST_BUILDS = 40
"""In one search. Nobody waits minutes for a hint."""
_BUILDS_FOR_MORE = 8
"""Once one remedy is found: for others to set beside it."""
_ENOUGH_CUT = 6
"""No further remedy is sought to set beside one, once teeth have been cut for so many trials."""
_MOST_FAILED_COUNTS = 3
"""After so many larger tooth counts have been cut and have failed, the next group is tried first.
Three cost about six builds of the design itself, and the next three would cost over twenty."""
_MANY_TEETH = 160
"""In a whole mechanism. So many take about half a second."""
_MOST_REFUSALS = 4
"""Keys are refused one at a time, so a remedy may have to take in those for the next few."""
_NOT_ENOUGH = "other changes are needed too"
"""The cost of a remedy that mends its own key, in a design that then still does not run."""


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
        is_steep = remedies.is_of_the_curve(self.study)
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


@dataclass(frozen=True)
class _Outcome:
    """Of some changes: the mechanism if it runs, or else what is left to mend, if that is known."""

    changes: Remedy
    runs: Mechanism | None = None
    left: Failure | None = None
    refusal: DesignError | None = None


class RemedySearch:
    """For one design. Every option that it gives has been built, and runs."""

    def __init__(self, design: Design) -> None:
        self._design, self._builds = design, _MOST_BUILDS
        self._cut_in_vain = 0
        """How many trials failed only once their teeth were cut."""
        self._cut, self._has_remedy = 0, False
        """How many trials had their teeth cut at all, and whether any of them runs."""

    def for_failure(self, failure: Failure) -> list[Option]:
        """One from each of the first groups that have any. It may mend several stages."""
        found = self._from_each(self._groups({}, failure), failure)
        return self._priced(found, failure.stage)

    def for_room(self, error: NoRoomError) -> list[Option]:
        """The feature made smaller, if it can be; or kept as it is, in other gears."""
        smaller = self._completed(error.remedy) if error.remedy else None
        others = self._from_each(self._roomier({}, error), None, int(bool(smaller)))
        options = self._priced(filter(None, [smaller]), error.stage)
        if error.remedy and not (smaller or others):
            return [Option(error.remedy, _NOT_ENOUGH)]
        return (options + self._priced(others, error.stage))[:MOST_OPTIONS]

    def for_refusal(self, error: DesignError) -> list[Option]:
        """The error's own remedies, completed until they run; or if none does, marked so."""
        self._builds = _BUILDS_FOR_MORE
        offered = error.options or (Option(error.remedy),)
        tried = ((self._completed(each.remedy), each.cost) for each in offered)
        completed = [Option(outcome.changes, cost) for outcome, cost in tried if outcome]
        return completed or [
            Option(each.remedy, "; ".join(filter(None, [each.cost, _NOT_ENOUGH])))
            for each in offered
        ]

    def _from_each(
        self, groups: remedies.Groups, failure: Failure | None, found: int = 0
    ) -> list[_Outcome]:
        outcomes: list[_Outcome] = []
        for group in self._in_order(groups, outcomes):
            if outcomes or found:
                self._builds = min(self._builds, _BUILDS_FOR_MORE)
            if outcome := self._first_that_runs({}, group, failure):
                outcomes.append(outcome)
                # If the defaults run, the given values were the cause, and nothing else will help.
                is_default = all(value is None for value in outcome.changes.values())
                is_costly = outcome.runs and is_slow(outcome.runs)
                if is_default or is_costly or len(outcomes) + found == MOST_OPTIONS:
                    break
        return outcomes

    def _in_order(
        self, groups: remedies.Groups, found: Sequence[_Outcome] = ()
    ) -> Iterator[Iterable[Remedy]]:
        """The groups, as they are to be tried. The caller adds to ``found`` as it goes.

        Tooth counts that were put off come after the next group. They and a last resort are left
        out once anything is found.
        """
        put_off: list[Iterator[Remedy]] = []
        for group in groups:
            due, put_off = put_off, []
            if isinstance(group, remedies.MoreTeeth):
                yield self._until_counts_fail(iter(group), put_off)
            elif not (found and isinstance(group, remedies.LastResort)):
                yield group
            yield from () if found else due

    def _until_counts_fail(
        self, group: Iterator[Remedy], put_off: list[Iterator[Remedy]]
    ) -> Iterator[Remedy]:
        """The group's remedies, until too many counts have failed. The rest go to ``put_off``."""
        failed = 0
        for remedy in group:
            before = self._cut_in_vain
            yield remedy
            if any(key.endswith("teeth.count") for key in remedy):
                failed += self._cut_in_vain - before
            if failed >= _MOST_FAILED_COUNTS:
                put_off.append(group)
                return

    def _first_that_runs(
        self, changes: Remedy, group: Iterable[Remedy], failure: Failure | None
    ) -> _Outcome | None:
        """A remedy that only moves the failure to a later stage is kept, and added to."""
        on_trial = failure.meshes_on_trial if failure else MAX_STAGES
        for remedy in group:
            if self._builds <= 0 or (self._has_remedy and self._cut >= _ENOUGH_CUT):
                break
            outcome = self._with_suitable_cutter(self._tried({**changes, **remedy}, on_trial))
            if outcome.runs:
                return outcome
            # More stages for one law renumber the failure, and mend nothing unless it is gone.
            left = outcome.left
            if (
                failure
                and left
                and left.rank > failure.rank
                and left.stage > remedy.get("curve.stages", 0)
            ):
                return self._mended(outcome.changes, left)
        return None

    def _with_suitable_cutter(self, outcome: _Outcome) -> _Outcome:
        """Other teeth may fail only because the given cutter does not suit them."""
        if not (left := outcome.left) or not left.stages:
            return outcome
        for cutter in remedies.for_cutter(left.stages[left.stage - 1], left.study):
            other = self._tried({**outcome.changes, **cutter}, left.meshes_on_trial)
            if other.runs:
                return other
        return outcome

    def _mended(self, changes: Remedy, failure: Failure) -> _Outcome | None:
        groups = self._in_order(self._groups(changes, failure))
        return self._first_that_runs(changes, chain.from_iterable(groups), failure)

    def _completed(self, changes: Remedy) -> _Outcome | None:
        """The changes, with the remedies for whatever is refused or fails after them."""
        for _ in range(_MOST_REFUSALS):
            outcome = self._tried(changes)
            if outcome.left:
                return self._mended(changes, outcome.left) if self._builds > 0 else None
            further = outcome.refusal.remedy if outcome.refusal else {}
            # A remedy that only takes a key away is for the user to choose.
            if outcome.runs or not any(value is not None for value in further.values()):
                if isinstance(outcome.refusal, NoRoomError):
                    roomier = chain.from_iterable(self._roomier(changes, outcome.refusal))
                    return self._first_that_runs(changes, roomier, None)
                return outcome if outcome.runs else None
            changes = {**changes, **further}
        return None

    def _tried(self, changes: Remedy, on_trial: int = 0) -> _Outcome:
        """The outcome of one trial, which is counted against the search's limits."""
        self._builds -= 1
        before, outcome = self._cut_in_vain, self._built(changes, on_trial)
        lacks_room = isinstance(outcome.refusal, NoRoomError)
        self._cut += bool(outcome.runs or lacks_room or self._cut_in_vain > before)
        self._has_remedy |= bool(outcome.runs)
        return outcome

    def _built(self, changes: Remedy, on_trial: int) -> _Outcome:
        """A whole build, unless one of the meshes ``on_trial`` fails on the way."""
        try:
            built = assemble(load_design(self._design, changes), on_trial)
        except TeethTooLargeError as error:
            self._cut_in_vain += isinstance(error, TrialFailedError)
            return _Outcome(changes, left=Failure(error.stage))
        except DesignError as error:
            return _Outcome(changes, refusal=error)
        if built.mechanism.verdict == "fail":
            self._cut_in_vain += 1
            return _Outcome(changes, left=failure_of(built))
        try:
            return _Outcome(changes, runs=with_asked_shop_work(built.mechanism))
        except DesignError as error:  # Other teeth may need another pin, tool or process.
            further = {**changes, **error.remedy}
            is_new = further != changes and self._builds > -_MOST_REFUSALS
            return self._tried(further) if is_new else _Outcome(changes, refusal=error)

    def _roomier(self, changes: Remedy, error: NoRoomError) -> remedies.Groups:
        """Gears that might hold a feature as it is."""
        design = load_design(self._design, changes)
        stages = assemble_pitch_curves(design, quick=True).stages
        return [
            remedies.screened(group, partial(that_might_hold_bores, design))
            for group in remedies.for_room(design, stages, error)
        ]

    def _groups(self, changes: Remedy, failure: Failure) -> remedies.Groups:
        if failure.is_of_tolerances:
            return for_tolerances(failure.stages, failure.stage, failure.study)
        design = load_design(self._design, changes)
        if design.planetary:
            return set_remedies.for_failure(design, failure.finding, failure.study)
        if not failure.clash:
            return remedies.for_mesh(design, plan_stages(design), failure.stage, failure.study)
        return [
            that_might_clear(design, group, failure.stage, failure.made)
            for group in remedies.for_clash(failure.stages, failure.clash)
        ]

    def _priced(self, outcomes: Iterable[_Outcome], stage: int) -> list[Option]:
        before = None
        with suppress(DesignError):
            before = assemble_pitch_curves(self._design, quick=True).mechanism
        return [
            Option(each.changes, cost_of(before, each.runs, stage))
            for each in outcomes
            if each.runs
        ]


def is_slow(mechanism: Mechanism) -> bool:
    """Whether building the like takes seconds, so that one remedy must do."""
    teeth = sum(member.part.teeth for member in mechanism.members if member.orbit is None)
    is_plain = not (mechanism.design.teeth and mechanism.design.teeth.helix_angle) and all(
        mesh.plane and not mesh.sized.blends for mesh in mechanism.meshes
    )
    return teeth > _MANY_TEETH or (teeth > 0 and not is_plain)

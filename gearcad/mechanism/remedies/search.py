"""Trying remedies on a design that fails or is refused, to find those with which all of it runs."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain

from gearcad.design.design import Design
from gearcad.design.profile import MAX_STAGES
from gearcad.design.read import load_design
from gearcad.errors import DesignError, NoRoomError, Option, Remedy, ways_out
from gearcad.mechanism.assemble import assemble_pitch_curves
from gearcad.mechanism.plan import plan_stages
from gearcad.mechanism.remedies.costs import cost_of
from gearcad.mechanism.remedies.failure import Failure
from gearcad.mechanism.remedies.for_stages import for_clash, for_cutter, for_mesh, for_room
from gearcad.mechanism.remedies.for_tolerances import for_tolerances
from gearcad.mechanism.remedies.groups import Groups, LastResort, MoreTeeth, screened
from gearcad.mechanism.remedies.screening import that_might_clear, that_might_hold_bores
from gearcad.mechanism.remedies.trials import MOST_REFUSALS, Outcome, Trials, is_slow

MOST_OPTIONS = 3
_BUILDS_FOR_MORE = 8
"""Once one remedy is found: for others to set beside it."""
_MOST_FAILED_COUNTS = 3
"""After so many larger tooth counts have been cut and have failed, the next group is tried first.
Three cost about six builds of the design itself, and the next three would cost over twenty."""
_NOT_ENOUGH = "other changes are needed too"
"""The cost of a remedy that mends its own key, in a design that then still does not run."""


class RemedySearch:
    """For one design. Every option that it gives has been built, and runs or says otherwise."""

    def __init__(self, design: Design) -> None:
        self._design, self._trials = design, Trials(design)

    def for_failure(self, failure: Failure) -> list[Option]:
        """One from each of the first groups that have any. It may mend several stages."""
        found = self._from_each(self._groups({}, failure), failure)
        return self._priced(found, failure.stage)

    def for_no_room(self, error: NoRoomError) -> list[Option]:
        """The feature made smaller, if it can be; or kept as it is, in other gears."""
        smaller = self._completed(error.remedy) if error.remedy else None
        others = self._from_each(self._roomier({}, error), None, int(bool(smaller)))
        options = self._priced(filter(None, [smaller]), error.stage)
        if error.remedy and not (smaller or others):
            return [Option(error.remedy, _NOT_ENOUGH)]
        return (options + self._priced(others, error.stage))[:MOST_OPTIONS]

    def for_refusal(self, error: DesignError) -> list[Option]:
        """The error's own remedies, completed until they run; or if none does, marked so."""
        offered, completed = ways_out(error.remedy, error.options), []
        for each in offered:
            if outcome := self._completed(each.remedy):
                completed.append(Option(outcome.changes, each.cost))
                self._trials.allow_only(_BUILDS_FOR_MORE)
        return completed or [
            Option(each.remedy, "; ".join(filter(None, [each.cost, _NOT_ENOUGH])))
            for each in offered
        ]

    def _from_each(self, groups: Groups, failure: Failure | None, found: int = 0) -> list[Outcome]:
        """The first remedy that runs from each group, beside so many that are ``found`` already."""
        outcomes: list[Outcome] = []
        for group in self._in_order(groups, outcomes):
            if outcomes or found:
                self._trials.allow_only(_BUILDS_FOR_MORE)
            if outcome := self._first_that_runs({}, group, failure):
                outcomes.append(outcome)
                # If the defaults run, the given values were the cause, and nothing else will help.
                is_default = all(value is None for value in outcome.changes.values())
                is_costly = outcome.runs and is_slow(outcome.runs)
                if is_default or is_costly or len(outcomes) + found == MOST_OPTIONS:
                    break
        return outcomes

    def _in_order(
        self, groups: Groups, found: Sequence[Outcome] = ()
    ) -> Iterator[Iterable[Remedy]]:
        """The groups, as they are to be tried. The caller adds to ``found`` as it goes.

        Tooth counts that were put off come after the next group. They and a last resort are left
        out once anything is found.
        """
        put_off: list[Iterator[Remedy]] = []
        for group in groups:
            due, put_off = put_off, []
            if isinstance(group, MoreTeeth):
                yield self._until_counts_fail(iter(group), put_off)
            elif not (found and isinstance(group, LastResort)):
                yield group
            yield from () if found else due

    def _until_counts_fail(
        self, group: Iterator[Remedy], put_off: list[Iterator[Remedy]]
    ) -> Iterator[Remedy]:
        """The group's remedies, until too many counts have failed. The rest go to ``put_off``."""
        failed = 0
        for remedy in group:
            before = self._trials.cut_in_vain
            yield remedy
            if any(key.endswith("teeth.count") for key in remedy):
                failed += self._trials.cut_in_vain - before
            if failed >= _MOST_FAILED_COUNTS:
                put_off.append(group)
                return

    def _first_that_runs(
        self, changes: Remedy, group: Iterable[Remedy], failure: Failure | None
    ) -> Outcome | None:
        """A remedy that only moves the failure to a later stage is kept, and added to."""
        on_trial = failure.meshes_on_trial if failure else MAX_STAGES
        for remedy in group:
            if self._trials.are_spent:
                break
            outcome = self._with_suitable_cutter(self._trials.run({**changes, **remedy}, on_trial))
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

    def _with_suitable_cutter(self, outcome: Outcome) -> Outcome:
        """Other teeth may fail only because the given cutter does not suit them."""
        if not (left := outcome.left) or not left.stages:
            return outcome
        for cutter in for_cutter(left.stages[left.stage - 1], left.study):
            other = self._trials.run({**outcome.changes, **cutter}, left.meshes_on_trial)
            if other.runs:
                return other
        return outcome

    def _mended(self, changes: Remedy, failure: Failure) -> Outcome | None:
        """The changes, with the first remedy that works for the failure which they leave."""
        groups = self._in_order(self._groups(changes, failure))
        return self._first_that_runs(changes, chain.from_iterable(groups), failure)

    def _completed(self, changes: Remedy) -> Outcome | None:
        """The changes, with the remedies for whatever is refused or fails after them."""
        for _ in range(MOST_REFUSALS):
            outcome = self._trials.run(changes)
            if outcome.left:
                return None if self._trials.are_spent else self._mended(changes, outcome.left)
            further = outcome.refusal.remedy if outcome.refusal else {}
            # A remedy that only takes a key away is for the user to choose.
            if outcome.runs or not any(value is not None for value in further.values()):
                if isinstance(outcome.refusal, NoRoomError):
                    roomier = chain.from_iterable(self._roomier(changes, outcome.refusal))
                    return self._first_that_runs(changes, roomier, None)
                return outcome if outcome.runs else None
            changes = {**changes, **further}
        return None

    def _roomier(self, changes: Remedy, error: NoRoomError) -> Groups:
        """Gears that might hold a feature as it is."""
        design = load_design(self._design, changes)
        stages = assemble_pitch_curves(design, quick=True).stages
        return [
            screened(group, partial(that_might_hold_bores, design))
            for group in for_room(design, stages, error)
        ]

    def _groups(self, changes: Remedy, failure: Failure) -> Groups:
        if failure.is_of_tolerances:
            return for_tolerances(failure.stages, failure.stage, failure.study)
        design = load_design(self._design, changes)
        if design.planetary:
            from gearcad.mechanism.remedies import for_sets

            return for_sets.for_failure(design, failure.finding, failure.study)
        if not failure.clash:
            return for_mesh(design, plan_stages(design), failure.stage, failure.study)
        screen = partial(that_might_clear, design, stage=failure.stage, made=failure.made)
        return [screened(group, screen) for group in for_clash(failure.stages, failure.clash)]

    def _priced(self, outcomes: Iterable[Outcome], stage: int) -> list[Option]:
        """As options, each of which says how it differs from the design as it was given."""
        before = None
        with suppress(DesignError):
            before = assemble_pitch_curves(self._design, quick=True).mechanism
        return [
            Option(each.changes, cost_of(before, each.runs, stage))
            for each in outcomes
            if each.runs
        ]

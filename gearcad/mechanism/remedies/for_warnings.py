"""Remedies for the warnings of a mechanism that runs. Each is built, and must clear its warning."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice

from gearcad.design.design import Design
from gearcad.design.profile import MAX_STAGES, ShapeCurve
from gearcad.design.read import load_design
from gearcad.design.teeth import Teeth
from gearcad.errors import DesignError, Option, Remedy
from gearcad.mechanism.assemble import assemble
from gearcad.mechanism.judging import Assembled
from gearcad.mechanism.model import Mechanism, Mesh
from gearcad.mechanism.plan import StagePlan, origin_of, plan_stages
from gearcad.mechanism.remedies.changes import (
    FINER,
    finer_teeth,
    fitted,
    more_stages,
    other_phases,
    usual_teeth,
    wider_angle,
)
from gearcad.mechanism.remedies.costs import cost_of
from gearcad.mechanism.remedies.for_stages import OF_THE_TEETH, for_clash
from gearcad.mechanism.remedies.for_tolerances import for_tolerances
from gearcad.mechanism.remedies.groups import Groups, LastResort
from gearcad.mechanism.remedies.milder import milder
from gearcad.mechanism.remedies.screening import that_might_clear
from gearcad.mechanism.remedies.trials import is_slow
from gearcad.mechanism.service.as_made import LOSES_CONTACT
from gearcad.pitch.corners import find_corners
from gearcad.pitch.likeness import ShapeFigures
from gearcad.progress import announce, announcing_to
from gearcad.results import Finding
from gearcad.verify.criteria import STEEP_PRESSURE_ANGLE

_MOST_BUILDS, _MOST_SLOW_BUILDS = 5, 2
_MOST_TEETH_IN_SPACE = 120
"""A face gear takes seconds to verify: it gets one trial, or with more teeth none."""
_TRIES_A_GROUP = 2
_SPARE = 1.04
"""On a tooth count that is worked out from the tightest bend."""


def with_warning_remedies(mechanism: Mechanism) -> Mechanism:
    """The same mechanism, with the options that were found for warnings without a remedy."""
    if mechanism.verdict != "warn":
        return mechanism
    search = _Search(mechanism)
    findings = tuple(
        each.offering(search.options(each)) if each.severity == "warn" and not each.remedy else each
        for each in mechanism.study.findings
    )
    return replace(mechanism, study=replace(mechanism.study, findings=findings))


class _Search:
    """Most warnings of a mesh have one cause, so each build is kept for the others."""

    def __init__(self, mechanism: Mechanism) -> None:
        self._mechanism, self._design = mechanism, mechanism.design
        self._is_slow, self._most_builds = is_slow(mechanism), _affordable_builds(mechanism)
        self._built: dict[str, Mechanism | None] = {}

    def options(self, finding: Finding) -> Iterator[Option]:
        meshes = self._mechanism.distinct_meshes
        number = next(
            (k for k, mesh in enumerate(meshes, 1) if finding in mesh.study.findings), None
        )
        if number and finding.code == LOSES_CONTACT:
            groups = for_tolerances(self._assembled.stages, number, meshes[number - 1].study)
            yield from self._tried(finding, groups, number)
            return
        if self._design.planetary:
            from gearcad.mechanism.remedies import for_sets

            groups = for_sets.for_warning(self._design, finding.code)
            yield from self._tried(finding, groups, number or 1)
            return
        if number is None:
            if finding.code in ("collision", "shaft-collision"):
                groups = _for_clash(self._design, self._assembled, finding)
                yield from self._tried(finding, groups, len(meshes))
            return
        plans = plan_stages(self._design)
        plan, origin = plans[number - 1], origin_of(plans[number - 1], plans)
        if origin.curve and origin.curve.is_fitted:
            found = _for_fit(origin, finding.code)
            yield from (replace(each, remedy=plan.keys.remedy(each.remedy)) for each in found)
            return
        groups = _for_mesh(self._design, plan, origin, meshes[number - 1], finding.code)
        yield from self._tried(finding, [map(plan.keys.remedy, each) for each in groups], number)

    @cached_property
    def _assembled(self) -> Assembled:
        return assemble(self._design)

    def _tried(self, finding: Finding, groups: Groups, number: int) -> Iterator[Option]:
        for group in groups:
            for remedy in islice(group, _TRIES_A_GROUP):
                if (after := self._build(remedy)) and self._is_better(after, finding, number):
                    yield Option(remedy, cost_of(self._mechanism, after, number))
                    if self._is_slow:
                        return
                    break

    def _build(self, remedy: Remedy) -> Mechanism | None:
        """None if it does not run, or if the search has taken long enough."""
        key = repr(remedy)
        if key not in self._built and len(self._built) < self._most_builds:
            if not self._built:
                announce("Looking for ways round the warnings")
            try:
                with announcing_to(None):
                    built = assemble(load_design(self._design, remedy), MAX_STAGES).mechanism
                self._built[key] = None if built.verdict == "fail" else built
            except DesignError:
                self._built[key] = None
        return self._built.get(key)

    def _is_better(self, after: Mechanism, finding: Finding, number: int) -> bool:
        more = len(after.distinct_meshes) - len(self._mechanism.distinct_meshes)
        meshes = after.meshes[: number + more] if more else [after.meshes[number - 1]]
        is_of_mesh = finding in self._mechanism.meshes[number - 1].study.findings
        left = chain(*(mesh.study.findings for mesh in meshes)) if is_of_mesh else after.findings
        if any(each.code == finding.code and each.severity == "warn" for each in left):
            return False
        old, new = (
            each.meshes[number - 1].study.find(ShapeFigures) for each in (self._mechanism, after)
        )
        return not (finding.code == "shape-changed" and old and new and new.likeness < old.likeness)


def _affordable_builds(mechanism: Mechanism) -> int:
    """The gears run already, so the search must not keep their files waiting for long."""
    teeth = sum(member.part.teeth for member in mechanism.members)
    if teeth and not all(each.is_flat or each.is_conical for each in mechanism.members):
        return int(teeth <= _MOST_TEETH_IN_SPACE)
    return _MOST_SLOW_BUILDS if is_slow(mechanism) else _MOST_BUILDS


def _for_mesh(design: Design, plan: StagePlan, origin: StagePlan, mesh: Mesh, code: str) -> Groups:
    if code in OF_THE_TEETH and plan.teeth:
        return _for_teeth(plan.teeth, plan, origin, mesh, code)
    if code == "pressure-angle" and plan.teeth:
        slope = math.tan(mesh.pair.steepest_obliquity)
        share = math.tan(math.radians(STEEP_PRESSURE_ANGLE - plan.teeth.pressure_angle)) / slope
        rounder = milder(
            origin.family, design.folder, (0.97 * share**0.5, 0.95 * share, 0.7 * share)
        )
        return [more_stages(design, origin), list(fitted(origin))[-1:], rounder]
    if code == "locking":
        rounder = milder(origin.family, design.folder, (0.75, 0.5))
        return [more_stages(design, origin), rounder]
    if code == "shape-changed":
        return [
            islice(fitted(origin), 1),
            finer_teeth(origin, FINER[1:]),
        ]
    if code == "one-way":
        return [other_phases(origin)]
    if code in ("corner", "pitch-crossing") and (corners := find_corners(mesh.pair.polar)):
        widths = (
            round(share * math.degrees(min(each.room for each in corners)), 2)
            for share in (0.3, 0.1)
        )
        return [
            ({"corners.method": "width", "corners.half_width": max(each, 0.05)} for each in widths)
        ]
    return []


def _for_teeth(teeth: Teeth, plan: StagePlan, origin: StagePlan, mesh: Mesh, code: str) -> Groups:
    wider = wider_angle(teeth, code)
    rounder = list(fitted(origin))[-1:]
    usual = list(usual_teeth(plan, origin))[-1:]
    if mesh.sized.blends:  # A blend is as tight in modules whatever the teeth.
        return [rounder, usual, wider]
    # A rack undercuts a bend whose radius is below its addendum / sin² α.
    curvature = max(curve.curvature_samples[1].max() for curve in mesh.pair.curves)
    reach = (teeth.addendum + abs(teeth.shift)) * mesh.sized.module
    excess = curvature * reach / math.sin(math.radians(teeth.pressure_angle)) ** 2
    least = max(_SPARE * excess, 1.02)
    return [finer_teeth(origin, (least, 1.3 * least, 2 * least)), usual, wider, rounder]


def _for_fit(plan: StagePlan, code: str) -> Iterator[Option]:
    """These are not built here: a fit takes seconds, and makes its own trials until it runs."""
    if code == "fit":
        for remedy in finer_teeth(plan, [2]):
            yield Option(remedy, "finer teeth follow more of the shape")
        if isinstance(plan.family, ShapeCurve) and plan.family.favor != "likeness":
            yield Option({"curve.favor": "likeness"}, "nearer, but contact lapses in the bends")
    elif code in (*OF_THE_TEETH, "pressure-angle", "locking"):
        yield from (Option(each, "a rounder shape") for each in list(fitted(plan))[-1:])


def _for_clash(design: Design, built: Assembled, finding: Finding) -> Groups:
    """For gears that pass too near each other, or a shaft."""
    clash = next(each for each in built.clashes if each.finding == finding)
    return [
        that_might_clear(design, group, clash.stage, built.made)
        for group in for_clash(built.stages, clash)
        if not isinstance(group, LastResort)
    ]

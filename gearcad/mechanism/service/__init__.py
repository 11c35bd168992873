"""A mechanism in service: made with errors, rubbing, and under load."""

from collections.abc import Sequence
from dataclasses import replace

from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.service.as_made import study_as_made
from gearcad.mechanism.service.losses import study_losses
from gearcad.mechanism.service.rating import study_rating
from gearcad.mechanism.service.working import ServiceStudy, WorkingMesh
from gearcad.numerics import Reals
from gearcad.results import Study


def with_service(mechanism: Mechanism, meshes: Sequence[WorkingMesh], plotted: Reals) -> Mechanism:
    """For gears that would run if they were exact. Plots are at the given travels."""
    if mechanism.verdict == "fail" or not all(each.is_followed for each in meshes):
        return mechanism
    for study in (study_losses, study_as_made, study_rating):
        if found := study(mechanism, meshes, plotted):
            mechanism = _with(mechanism, meshes, found)
    return mechanism


def _with(mechanism: Mechanism, meshes: Sequence[WorkingMesh], found: ServiceStudy) -> Mechanism:
    """With one analysis's results. In a lone pair, the figures of the whole go to its mesh."""
    whole, is_lone = found.whole, len(mechanism.meshes) == 1
    own = {
        mesh.names: mesh.stage.plan.keys.labelled(study)
        for mesh, study in zip(meshes, found.meshes, strict=True)
    }
    said = sum((replace(each, figures=()) for each in own.values()), Study())
    if is_lone:
        own = {names: replace(each, figures=whole.figures) for names, each in own.items()}
        whole = replace(whole, figures=())
    return replace(
        mechanism,
        meshes=tuple(
            replace(each, study=each.study + own[each.like or each.names])
            for each in mechanism.meshes
        ),
        members=tuple(
            replace(each, study=each.study + found.members.get(each.name, Study()))
            for each in mechanism.members
        ),
        study=mechanism.study + whole + said,
    )

"""A mechanism's main figures, in words, for the command, the report and the studio."""

import math
from collections.abc import Iterator

import numpy as np

from gearcad.analysis.kinematics import CurveShape, SpeedRatio
from gearcad.manufacture.machining import CutBy
from gearcad.mechanism.model import Mechanism, Mesh
from gearcad.report.json_view import worst_figures
from gearcad.results import Row
from gearcad.verify.criteria import MeshFigures


def summary(mechanism: Mechanism) -> list[Row]:
    """Sizes and motion first; then what the verifier measured; then all else."""
    if len(mechanism.meshes) == 1:
        sizes, own = _pair_sizes(mechanism), mechanism.meshes[0].study.figures
    else:
        sizes, own = _train_sizes(mechanism), tuple(worst_figures(mechanism))
    figures = sorted(own + mechanism.study.figures, key=lambda each: type(each) is not MeshFigures)
    measured = (row for each in figures for row in each.rows())
    return [*sizes, *_motion(mechanism), *_parts(mechanism), *measured]


def _pair_sizes(mechanism: Mechanism) -> Iterator[Row]:
    mesh = mechanism.meshes[0]
    if mechanism.members[-1].toothing:
        driver, mate = (member.part.teeth for member in mechanism.members)
        yield "Teeth", f"{driver} driving {mesh.mate.kind.noun} of {mate}"
        yield "Module", f"{mesh.sized.module:.6g} mm"
    yield mesh.pair.distance_noun.capitalize(), f"{mesh.pair.center_distance:.4f} mm"


def _train_sizes(mechanism: Mechanism) -> Iterator[Row]:
    for mesh in mechanism.distinct_meshes:
        yield mesh.label, _stage(mechanism, mesh)


def _stage(mechanism: Mechanism, mesh: Mesh) -> str:
    driver, mate = (mechanism.by_name[name] for name in mesh.names)
    facts = [f"{driver.name} to {mate.name}"]
    if mate.toothing:
        facts.append(f"{driver.part.teeth}:{mate.part.teeth} teeth of module {mate.module:.4g}")
    if not mesh.pair.rolling.is_beside:
        at = f" at {mesh.mate.shaft_angle:g}°, cone distance {mesh.pair.center_distance:.4f} mm"
        facts.append(mesh.mate.kind.noun + at * mesh.pair.rolling.on_cones)
    elif mesh.pair.has_fixed_axes:
        facts.append(f"{mesh.pair.center_distance:.4f} mm apart")
    if not mesh.carried:
        least, most = mesh.pair.ratio_range
        facts.append(f"ratio {least:.4g} to {most:.4g}{mate.motion.freedom.ratio_unit}")
    return ", ".join(facts)


def _motion(mechanism: Mechanism) -> Iterator[Row]:
    drive, is_pair = mechanism.drive, len(mechanism.meshes) == 1
    freedom, ratio = drive.law.freedom, mechanism.study.find(SpeedRatio)
    assert ratio is not None
    whose = "" if is_pair else f", {drive.output} over {drive.input}"
    yield "Speed ratio", f"{ratio.min:.4f} to {ratio.max:.4f}{freedom.ratio_unit}{whose}"
    if math.isfinite(mechanism.end):
        advance = float(drive.law.advance(np.array(mechanism.end))) * freedom.scale
        label, verb, noun = (
            ("Stroke", "moves", "rack") if freedom.slides else ("Swing", "turns", "mate")
        )
        moved = f"the {noun if is_pair else drive.output} {advance:.6g}{freedom.unit}"
        yield label, f"{math.degrees(mechanism.end):.6g}° {verb} {moved}"


def _parts(mechanism: Mechanism) -> Iterator[Row]:
    members = mechanism.distinct
    shapes = ((each.name, each.study.find(CurveShape)) for each in members)
    words = (
        f"{name} {'convex' if shape.convex else 'has hollows'}" for name, shape in shapes if shape
    )
    yield "Pitch curves", ", ".join(words)
    if cutters := [
        f"{each.name} {by.cutter}" for each in members if (by := each.study.find(CutBy))
    ]:
        yield "Cut by", ", ".join(cutters)
    for member in members:
        yield from (row for each in member.study.figures for row in each.rows_of(member.name))
    groups = (
        [each.name for each in mechanism.members if each.file == first.name] for first in members
    )
    shortened = ([names[0], "…", names[-1]] if len(names) > 4 else names for names in groups)
    if shared := [" = ".join(names) for names in shortened if len(names) > 1]:
        yield "Equal parts", "; ".join(shared)

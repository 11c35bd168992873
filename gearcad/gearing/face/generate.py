"""From a pinion and the design's cutter to the face gear's envelope."""

import math
from dataclasses import replace

from gearcad.cutters.tooth_form import ToothSpacing, section_backlash, spacings
from gearcad.errors import DesignError
from gearcad.gearing.face.cutters import SHARPEST_TIP, PinionTool, Shaper, SpurTool
from gearcad.gearing.face.envelope import FaceEnvelope
from gearcad.gearing.face.generating_motion import GeneratingMotion
from gearcad.gearing.flat_section import cut_member, mesh_forms
from gearcad.gearing.protocol import MeshSpec
from gearcad.gearing.rack import RackBar
from gearcad.pitch.sizing import SizedPair
from gearcad.teeth.gear import Gear


def face_spacing(sized: SizedPair, phase: float) -> ToothSpacing:
    """Tooth 0 is the first one anticlockwise from the gap that takes the pinion's tooth 0."""
    pinion, curve = spacings(sized, phase)[0], sized.pair.curves[1]
    count = round(curve.length / sized.pitch)
    repeats = count if sized.pair.polar.is_round else math.gcd(count, curve.lobes)
    start = pinion.start + sized.pitch / 2
    return replace(pinion, start=start, count=count, repeats=repeats, extent=(0, curve.length))


def face_envelope(spec: MeshSpec, sized: SizedPair, pinion: Gear) -> FaceEnvelope:
    """Without crowning, which depends on the radii that are yet to be chosen."""
    form, pair = mesh_forms(spec, sized.module)[1], sized.pair
    tool: SpurTool
    if spec.cutter.type == "hob":
        raise DesignError("cutter.type", "a hob cannot cut a face gear.", {"cutter.type": "auto"})
    if spec.cutter.type == "shaper":
        tool = _shaper(spec, sized)
    else:
        half_backlash = section_backlash(spec.teeth, sized.module) / 2
        tip_radius = spec.cutter.tip_radius * form.module
        tool = PinionTool(pinion.sides, half_backlash, form.dedendum, tip_radius)
    spacing = face_spacing(sized, spec.teeth.phase)
    return FaceEnvelope(
        GeneratingMotion(pair.curves[1], pair.rolling_distance, tool, spacing), form
    )


def _shaper(spec: MeshSpec, sized: SizedPair) -> Shaper:
    """The design's shaper. One that cannot cut the face gear's unrolled section is refused."""
    cutter = replace(spec.cutter, tip_radius=max(spec.cutter.tip_radius, SHARPEST_TIP))
    tool = cut_member(replace(spec, cutter=cutter), sized, 1, RackBar).tool
    assert tool is not None
    return Shaper(tool, spacings(sized, spec.teeth.phase)[0])


def least_shaper_teeth(sized: SizedPair) -> int | None:
    """Of a shaper that is as flat as the pinion's flattest part; None if that is not convex."""
    flattest = float(sized.pair.curves[0].curvature_samples[1].min())
    return math.ceil(2 / (flattest * sized.module) - 1e-4) if flattest > 1e-9 else None

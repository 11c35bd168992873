"""From a design and its pinion to the face gear's envelope."""

import math
from dataclasses import replace

from gearcad.design.gearing import Teeth
from gearcad.design.whole import Design
from gearcad.errors import DesignError
from gearcad.face.cutters import SHARPEST_TIP, PinionTool, Shaper, SpurTool
from gearcad.face.envelope import FaceEnvelope
from gearcad.pitch.sizing import Sized
from gearcad.teeth.form import Layout, backlash_of, layouts, tooth_forms
from gearcad.teeth.gears import Gear, cut_gear


def face_layout(sized: Sized, teeth: Teeth) -> Layout:
    """Tooth 0 is the first one anticlockwise from the gap that takes the pinion's tooth 0."""
    pinion, track = layouts(sized, teeth.phase)[0], sized.rolling.tracks[1]
    count = round(track.length / sized.pitch)
    least, most = sized.rolling.curve.radius_range
    repeats = count if most - least < 1e-12 * most else math.gcd(count, track.lobes)
    start = pinion.start + sized.pitch / 2
    return replace(pinion, start=start, count=count, repeats=repeats, extent=(0, track.length))


def shaper_of(design: Design, teeth: Teeth, sized: Sized) -> Shaper:
    """The design's shaper. One that cannot cut the face gear's development is refused."""
    cutter = replace(design.cutter, tip_radius=max(design.cutter.tip_radius, SHARPEST_TIP))
    tool = cut_gear(replace(design, cutter=cutter), teeth, sized, 1).tool
    assert tool is not None
    return Shaper(tool, layouts(sized, teeth.phase)[0])


def face_envelope(design: Design, teeth: Teeth, sized: Sized, pinion: Gear) -> FaceEnvelope:
    """Without crowning, which depends on the radii that are yet to be chosen."""
    form, rolling = tooth_forms(teeth, sized.module)[1], sized.rolling
    tool: SpurTool
    if design.cutter.type == "hob":
        raise DesignError("cutter.type", "a hob cannot cut a face gear.", {"cutter.type": "auto"})
    if design.cutter.type == "shaper":
        tool = shaper_of(design, teeth, sized)
    else:
        play = backlash_of(teeth, sized.module) / 2
        tool = PinionTool(pinion.sides, play, form.dedendum, design.cutter.tip_radius * form.module)
    return FaceEnvelope(rolling.tracks[1], rolling.divisor, tool, form, face_layout(sized, teeth))


def least_shaper_teeth(sized: Sized) -> int | None:
    """Of a shaper that is as flat as the pinion's flattest part; None if that is not convex."""
    flattest = float(sized.rolling.tracks[0].survey[1].min())
    return math.ceil(2 / (flattest * sized.module) - 1e-4) if flattest > 1e-9 else None

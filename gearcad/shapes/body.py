"""Turning a blank into a part."""

from dataclasses import replace

from gearcad.design.body import Body
from gearcad.design.whole import Design
from gearcad.plane.outline import Outline
from gearcad.results import Study
from gearcad.shapes.part import CUT_LAYER, Blank, Part


def finish(blank: Blank, design: Design, slides: bool = False) -> tuple[Part, Study]:
    """The blank with its body's features."""
    body: Body = getattr(design, blank.name)
    holes = (Outline.of_circle(0, body.bore / 2).reversed(),) if body.bore else ()
    solid = replace(blank.solid, holes=blank.solid.holes + holes)
    drawing = dict(blank.drawing)
    if CUT_LAYER in drawing:
        drawing[CUT_LAYER] += holes
    return Part(blank.name, blank.teeth, blank.placement, drawing, solid, slides), Study()

"""The quick view that follows a slider: pitch curves and plots, with no teeth and no verdict."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from gearcad.design.design import Design
from gearcad.design.stage import INHERITING
from gearcad.errors import DesignError
from gearcad.export.files import FORMATS, suitable_formats
from gearcad.mechanism.assemble import assemble_pitch_curves
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.plan import StagePlan
from gearcad.report.scene import packed, scene
from gearcad.report.summary import summary
from gearcad.results import Plot
from gearcad.studio.dragging import handles
from gearcad.studio.relevance import idle_keys

_MOVING = ("x", "y", "direction", "pitchRadius")
"""The lists of a scene's meshes and orbits that have a value for each step of the travel."""


def sketch(design: Design) -> dict[str, Any]:
    """The parts of a whole view that the pitch curves settle. Its box has room for the teeth."""
    built = assemble_pitch_curves(design, quick=True)
    mechanism = built.mechanism
    addendum = design.teeth.addendum * mechanism.module if design.teeth else 0
    return {
        "scene": _with_packed_motion(scene(mechanism, margin=addendum)),
        "rows": summary(mechanism),
        "plots": plot_data(mechanism.study.plots),
        "handles": handles(mechanism),
        "caption": _caption(mechanism),
        "unsuited": dict(_unsuited_formats(mechanism)),
        "inherited": dict(_in_force(each.plan for each in built.stages if each.plan.keys.prefix)),
        "idle": idle_keys(design, [each.plan for each in built.stages]),
    }


def _with_packed_motion(shown: dict[str, Any]) -> dict[str, Any]:
    """Writing these numbers as JSON would take a tenth of the time of a whole sketch."""
    shown["positions"] = [packed(each) for each in shown["positions"]]
    for moving in (*shown["meshes"], *(part["orbit"] or {} for part in shown["parts"])):
        moving |= {name: packed(moving[name]) for name in _MOVING if name in moving}
    return shown


def _caption(mechanism: Mechanism) -> str:
    """What the pitch curves stand for, where they are not the gears' own."""
    on_cones = any(mesh.pair.rolling.on_cones for mesh in mechanism.meshes)
    return "Bevel gears are drawn as the flat pair with the same speed law." * on_cones


def _unsuited_formats(mechanism: Mechanism) -> Iterator[tuple[str, str]]:
    """The formats that can describe none of the parts, each with the reason."""
    for name in FORMATS:
        try:
            suitable_formats(mechanism, [name])
        except DesignError as error:
            yield name, error.cause


def _in_force(plans: Iterable[StagePlan]) -> Iterator[tuple[str, Any]]:
    """The values that further stages have, so that the form can show those that they inherit."""
    for plan in plans:
        yield f"{plan.keys.prefix}from", plan.source
        tables = dict(zip(INHERITING, (plan.teeth, plan.cutter, *plan.bodies), strict=True))
        for section, table in tables.items():
            for name, value in table.given().items() if table else ():
                yield f"{plan.keys.prefix}{section}.{name}", value


def plot_data(plots: Sequence[Plot]) -> list[dict[str, Any]]:
    """Plots for the page to draw. An ``x`` of None is the same as that of the plot before."""
    return [
        {
            "title": plot.title,
            "xLabel": plot.x_label,
            "yLabel": plot.y_label,
            "leastSpan": float(plot.least_span),
            "x": None if index and np.array_equal(plot.x, plots[index - 1].x) else packed(plot.x),
            "series": [[name, packed(values)] for name, values in plot.series.items()],
        }
        for index, plot in enumerate(plots)
    ]

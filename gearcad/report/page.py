"""report.html: one file that works offline."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2

from gearcad.design.design import Design
from gearcad.design.profile import Curve
from gearcad.mechanism.model import Mechanism
from gearcad.report.headline import headline
from gearcad.report.plots import plot_svg
from gearcad.report.scene import scene
from gearcad.report.summary import summary
from gearcad.version import __version__

_TOOTH_FORM = ("pressure_angle", "addendum", "dedendum", "shift")


def web_text(name: str) -> str:
    """A script, style sheet or page template from ``web/``."""
    return (files("gearcad.report") / "web" / name).read_text(encoding="utf-8")


def render(template: str, **values: Any) -> str:
    """A page from ``web/``. Every value is escaped unless the template says it is markup."""
    return _environment().get_template(template).render(**values)


def report_page(mechanism: Mechanism) -> str:
    """The mechanism in motion, with its figures, findings and plots."""
    plots = [(plot.title, plot_svg(plot)) for plot in mechanism.study.plots]
    return render(
        "report.html",
        verdict=mechanism.verdict,
        version=__version__,
        headline=headline(mechanism),
        rows=summary(mechanism),
        findings=mechanism.findings,
        figures=[(each.title, each.svg) for each in mechanism.study.pictures] + plots,
        name=mechanism.design.output.title or mechanism.design._file_name,
        design=list(_design_rows(mechanism.design)),
        defaults=list(_default_rows(mechanism)),
        scene=scene(mechanism),
    )


def _design_rows(design: Design) -> Iterator[tuple[str, Any]]:
    """Every key that is given, with each curve's family before its own."""
    families = {
        f"{path}.": kind.type
        for path, kind in design.table_kinds().items()
        if issubclass(kind, Curve) and kind is not Curve
    }
    for path, _, value in design.given():
        if family := families.pop(table := path[: path.rfind(".") + 1], None):
            yield f"{table}type", family
        yield path, value


def _default_rows(mechanism: Mechanism) -> Iterator[tuple[str, Any]]:
    """The keys that shape the first pair and were not given, with the values that were taken."""
    design, mesh = mechanism.design, mechanism.meshes[0]
    taken: dict[str, Any] = {"mate.type": design.mate.type}
    if mesh.pair.rolling.on_cones:
        taken["mate.shaft_angle"] = design.mate.shaft_angle
    if teeth := design.teeth:
        taken |= {
            "teeth.count": mesh.sized.count,
            "teeth.module": mesh.sized.module,
            "teeth.backlash": mesh.backlash,
            **{f"teeth.{name}": getattr(teeth, name) for name in _TOOTH_FORM},
            "cutter.type": design.cutter.type,
            "cutter.tip_radius": design.cutter.tip_radius,
            "output.tolerance": design.output.tolerance,
            "output.mesh_tolerance": design.output.mesh_tolerance,
        }
        for table, name in zip(("driver", "driven"), mesh.names, strict=True):
            if toothing := mechanism.by_name[name].toothing:
                taken[f"{table}.width"] = toothing.width
    given = {path for path, _, _ in design.given()}
    for path, value in taken.items():
        if path not in given:
            yield path, f"{value:.6g}" if isinstance(value, float) else value


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(web_text), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.globals["web_text"] = web_text
    return environment

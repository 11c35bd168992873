"""report.html: one file that works offline."""

from functools import cache
from importlib.resources import files
from typing import Any

import jinja2

from gearcad.drive.value import Drive
from gearcad.export.plots import plot_svg
from gearcad.export.scene import scene
from gearcad.export.summary import headline, summary


def web_text(name: str) -> str:
    """A script, style sheet or page template from ``web/``."""
    return (files("gearcad.export") / "web" / name).read_text(encoding="utf-8")


def render(template: str, **values: Any) -> str:
    """A page from ``web/``. Every value is escaped unless the template says it is markup."""
    return _environment().get_template(template).render(**values)


def report_page(drive: Drive) -> str:
    """The pair in motion, with its figures, findings and plots."""
    plots = [(plot.title, plot_svg(plot)) for plot in drive.study.plots]
    return render(
        "report.html",
        report=drive.report,
        headline=headline(drive.report),
        rows=summary(drive.report),
        findings=drive.findings,
        figures=[(each.title, each.svg) for each in drive.study.pictures] + plots,
        design=drive.design.to_dict(),
        scene=scene(drive),
    )


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(web_text), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.globals["web_text"] = web_text
    return environment

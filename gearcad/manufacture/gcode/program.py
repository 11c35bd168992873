"""A finished program, with what its replay found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gearcad.design.machine import Machine, Process
from gearcad.design.output import Output
from gearcad.errors import DesignError
from gearcad.geometry.extent import extent_of
from gearcad.numerics import Points
from gearcad.parts.part import CUT_LAYER, Part
from gearcad.parts.svg_paths import polygon_path
from gearcad.results import Figures, Finding, Picture, Study
from gearcad.text import LENGTH_UNITS
from gearcad.version import __version__

DEFAULT_FEEDS = {"mill": 300.0, "laser": 600.0, "wire": 2.5, "hob": 600.0, "shaper": 120.0}
"""In millimetres a minute. They only make a program whole; the operator must set the real ones."""
MOST_LINES = 1_000_000
_PICTURE_MARGIN = 0.03
"""Of the tool path's width and height, on each side."""


class GougeError(DesignError):
    """A tool would enter the part."""


class StockLeftError(DesignError):
    """A tool is too large to finish the teeth."""


@dataclass(frozen=True)
class Job:
    """One part, and what the design says of its making."""

    part: Part
    module: float
    machine: Machine
    output: Output

    def feed(self, process: str) -> float:
        """The feed that was given, if it was for this process; or else the default."""
        return (process == self.machine.process and self.machine.feed) or DEFAULT_FEEDS[process]

    @property
    def thickness(self) -> float:
        """Of the part's plate, without any hub."""
        return self.part.levels["top"] - self.part.levels["bottom"]

    @property
    def allowed(self) -> float:
        """How far a replay may find the tool in the part: the outline's own tolerance, the tool
        path's, and the rounding of the words."""
        return 2 * self.output.tolerance + 5e-4

    def header(self, process: str, *sentences: str) -> Iterator[str]:
        yield f"gearcad {__version__}: {self.part.name}, {process}. {self.output.title or ''}"
        yield from filter(None, sentences)
        yield "Not proven on any machine. Check the feeds, and cut air first."

    def size(self, length: float) -> str:
        """A length as text, in the program's own unit."""
        return f"{round(length / LENGTH_UNITS[self.output.units], 4) + 0.0:g} {self.output.units}"

    def require_short(self, lines: float) -> None:
        """Refuse a program of so many lines, if that is over the limit."""
        if lines > MOST_LINES:
            cause = (
                f"the {self.part.name}'s program would have {lines:,.0f} lines, and the limit is "
                f"{MOST_LINES:,}. Take deeper passes, or loosen output.tolerance."
            )
            raise DesignError("machine.step_down", cause)


@dataclass(frozen=True, kw_only=True)
class ProgramFigures(Figures):
    """What sweeping the tool along the written text leaves of the part, in millimetres."""

    section = "program"
    process: str
    tool: str
    lines: int
    minutes: float
    gouge: float
    """The furthest that the tool enters the part."""
    left: float
    """The most stock that stays on the teeth."""


@dataclass(frozen=True)
class Program:
    """A program's text, with the figures and the findings of its replay."""

    text: str
    figures: ProgramFigures
    findings: Sequence[Finding] = ()
    cuts: Sequence[Points] = ()
    rapids: Sequence[Points] = ()
    """Both are paths of the tool's centre, seen along the part's axis, for a picture."""

    def proven(self, job: Job, instead: Process | None = None) -> "Program":
        """A program that enters its part is refused, with any process to offer ``instead``."""
        if self.figures.gouge > job.allowed:
            cause = (
                f"in its replay, the {self.figures.tool} enters the {job.part.name} by "
                f"{self.figures.gouge:.3g} mm, so no program is written."
            )
            remedy = {"machine": {"process": instead}} if instead else {}
            raise GougeError("machine.process", f"{cause} Try another tool or process.", remedy)
        return self

    def study(self, job: Job) -> Study:
        """The figures and the findings, with the tool's path drawn over the part."""
        title = f"Tool path of the {job.part.name}: {self.figures.tool}"
        return Study((self.figures,), tuple(self.findings), (), (Picture(title, self._svg(job)),))

    def _svg(self, job: Job) -> str:
        contours = [each.flatten(job.module / 100) for each in job.part.contours(CUT_LAYER, "PLAN")]
        low, high = extent_of([*contours, *self.cuts, *self.rapids])
        margin = _PICTURE_MARGIN * (high - low)
        size, left, top = high - low + 2 * margin, (low - margin).real, -(high + margin).imag
        pixel = max(size.real, 1.4 * size.imag) / 520

        def lines(paths: Sequence[Points]) -> str:
            return "".join(polygon_path(each.round(3), closed=False) for each in paths)

        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" role="img" style="max-height: 420px" '
            f'viewBox="{left:.5g} {top:.5g} {size.real:.5g} {size.imag:.5g}">'
            f'<g transform="scale(1 -1)" fill="none" stroke-width="{pixel:.3g}">'
            f'<path d="{"".join(map(polygon_path, contours))}" fill="#e8b562" fill-rule="evenodd"/>'
            f'<path d="{lines(self.cuts)}" stroke="#33689c"/>'
            f'<path d="{lines(self.rapids)}" stroke="#b3382c" stroke-dasharray="{4 * pixel:.3g}"/>'
            "</g></svg>"
        )

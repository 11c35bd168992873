"""A built mechanism: its members, and the meshes between them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gearcad.analysis.contact_marks import ContactMarks
from gearcad.analysis.trace import TracedPath
from gearcad.design.body import Body
from gearcad.design.design import Design
from gearcad.design.mate import Mate
from gearcad.design.profile import Curve
from gearcad.design.teeth import Teeth
from gearcad.errors import DesignError
from gearcad.gearing.protocol import Toothing
from gearcad.geometry.placement import placement
from gearcad.manufacture.gcode.program import Program
from gearcad.manufacture.inspection_plan import Inspected
from gearcad.manufacture.pin_sizes import PinSizes
from gearcad.numerics import Points, Reals, columns
from gearcad.parts.part import Part
from gearcad.parts.solids import Prism, Solid
from gearcad.pitch.motion import MateMotion, Motion
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Finding, Study, Verdict, verdict
from gearcad.teeth.gear import Gear
from gearcad.verify.plane_mesh import PlaneMesh

_WORST_FIRST = ("fail", "warn", "info")


@dataclass(frozen=True, kw_only=True)
class Member:
    """One gear of a mechanism, or a carrier: a part, with its place and its motion."""

    name: str
    part: Part
    """Equal members share one part, which is named after the first of them."""
    placement: Reals
    """Of the part's frame in the world, at the start."""
    motion: Motion
    stroke: float = 0.0
    """If it is shown sliding along its Y: the millimetres for each unit of its position."""
    orbit: Callable[[Reals], Points] | None = None
    """If its axis is carried round, as a planet's is: where that is at each travel."""
    lobes: int = 0
    pitch_length: float = 0.0
    """Both are 0 for a part that is no gear."""
    module: float
    study: Study
    """Its own figures."""
    body: Body
    teeth: Teeth | None = None
    curve: Curve | None = None
    """The tables that it was made from. A gear without a curve of its own is another's mate."""
    toothing: Toothing | None = None
    drive_side: int = 0
    """0 if its teeth's even sides carry the load in its first mesh, and else 1."""
    printed: Part | None = None
    """The part less the print allowance, if there is one."""
    given: Points | None = None
    """In its own frame: the shape that was asked for, if its pitch curve only comes near that."""

    @property
    def file(self) -> str:
        """The stem of its files."""
        return self.part.name

    @property
    def gear(self) -> Gear | None:
        """Its plane section at z = 0, if it is a flat gear with teeth."""
        return self.toothing.gear if self.toothing else None

    @property
    def is_flat(self) -> bool:
        """Whether a plane section shows how it meshes, or it has no teeth to show."""
        return bool(self.gear or not self.toothing)

    @property
    def apex(self) -> float | None:
        """For a bevel gear: the height of its cone's apex above its back. None for any other."""
        return self.toothing.apex if self.toothing else None

    @property
    def is_conical(self) -> bool:
        return self.apex is not None

    def inspected(self) -> Inspected:
        """Its exact flanks, for a measuring machine."""
        if not self.toothing:
            cause = "a design without teeth has no flanks to inspect."
            raise DesignError("teeth", cause, {"teeth.count": 30})
        return Inspected(self.name, self.toothing.flanks(), self.drive_side)

    def position(self, travel: Reals) -> Reals:
        """Its anticlockwise angle in radians, or a rack's place along its Y."""
        return self.motion.sign * self.motion.advance(travel)

    def moved(self, position: Reals | float) -> Reals:
        """The 4×4 matrices that move the part to some positions, within its own frame."""
        if self.stroke:
            return placement(1j * self.stroke * np.asarray(position))
        return placement(0, position)

    def pose(self, travel: Reals | float) -> Reals:
        """The 4×4 matrices that put the part in the world, at the driver's travels in radians."""
        travel = np.asarray(travel, float)
        pose = self.placement @ self.moved(self.position(travel))
        if self.orbit:
            pose[..., :2, 3] = columns(self.orbit(travel))
        return pose


@dataclass(frozen=True, kw_only=True)
class Mesh:
    """Two members in mesh."""

    names: tuple[str, str]
    """The driver's, then the mate's."""
    mate: Mate
    sized: SizedPair
    motion: MateMotion
    frame: Reals
    """Of the pitch pair in the world: the driver's axis is its Z, and the pitch point on its +X."""
    study: Study
    """Its own figures, and the findings that concern it."""
    plane: PlaneMesh | None = None
    """What the verifier measured at z = 0, for flat gears that hold together."""
    marks: Callable[[], ContactMarks] | None = None
    """Where the flanks touch, if the gears have teeth and hold together."""
    backlash: float = 0.0
    """The total normal backlash."""
    label: str = ""
    """What its findings and plots call it, such as "Stage 2"; nothing in a lone pair."""
    carried: Callable[[Reals], Reals] | None = None
    """If its frame moves, as in a planetary set: that frame at each travel."""
    like: tuple[str, str] | None = None
    """The names in an earlier mesh that goes through the same cycle, and whose figures it has."""

    @property
    def pair(self) -> PitchPair:
        return self.sized.pair

    def frame_at(self, travel: Reals) -> Reals:
        return self.carried(travel) if self.carried else self.frame


@dataclass(frozen=True)
class Drive:
    """What a mechanism does as a whole."""

    input: str
    """The member that turns steadily, clockwise, through the travel."""
    output: str
    """What the speed ratio is of, which is usually a member."""
    law: Motion
    """The output's."""
    period: float
    """The travel after which every speed repeats, or else all that is shown."""


@dataclass(frozen=True)
class Cluster:
    """The gears of one shaft, joined for printing by spacers that stand in the world's frame."""

    members: tuple[str, ...]
    spacers: tuple[Prism, ...]

    @property
    def name(self) -> str:
        return "-".join(self.members)


@dataclass(frozen=True)
class BasePlate:
    """A plate that holds printed gears on their centres. Its top is z = 0."""

    solid: Solid
    clusters: tuple[Cluster, ...]
    fittings: Mapping[str, Solid]
    """Loose pieces that go with it, by their names, each standing on z = 0."""


@dataclass(frozen=True, kw_only=True)
class Mechanism:
    """Members and meshes, each in the order in which the drive reaches them."""

    design: Design
    members: tuple[Member, ...]
    meshes: tuple[Mesh, ...]
    drive: Drive
    noun: str
    """Such as "pair"."""
    end: float
    """The driver's travel, in radians, at which a rack or a sector ends; else infinite."""
    cycle: float
    """The travel after which every part is back at its start, or else that end."""
    travel: float
    """What tables and animations cover: the cycle, unless it is very long."""
    study: Study = field(default_factory=Study)
    """The figures of the whole, and every finding, plot and picture."""
    trace: TracedPath | None = None
    plate: BasePlate | None = None
    in_place: tuple[str, ...] = ()
    """The members that cannot be put together, and so are printed in mesh."""
    pins: Mapping[str, PinSizes] | None = None
    programs: Mapping[str, Program] | None = None
    """Both are by the name of a part, once `shop_work` has been asked for them."""

    @property
    def stem(self) -> str:
        """Of the files that show it whole."""
        return self.noun.split()[0]

    @cached_property
    def by_name(self) -> Mapping[str, Member]:
        return {member.name: member for member in self.members}

    @property
    def distinct(self) -> list[Member]:
        """The first member of each part."""
        return [member for member in self.members if member.file == member.name]

    @property
    def distinct_meshes(self) -> list[Mesh]:
        return [mesh for mesh in self.meshes if not mesh.like]

    @cached_property
    def shaft_numbers(self) -> list[int]:
        """For each member. Those that turn together share one, and so do equal planets."""
        shafts = [member.file if member.orbit else member.motion for member in self.members]
        return [list(dict.fromkeys(shafts)).index(each) for each in shafts]

    @property
    def loops(self) -> bool:
        """Whether the motion goes on from the end of ``travel`` as it did from the start."""
        return math.isinf(self.end) and self.travel == self.cycle

    @property
    def module(self) -> float:
        """The first pair's; 0 without teeth."""
        return self.meshes[0].sized.module

    @property
    def findings(self) -> list[Finding]:
        """The worst first."""
        return sorted(self.study.findings, key=lambda finding: _WORST_FIRST.index(finding.severity))

    @property
    def verdict(self) -> Verdict:
        return verdict(self.study.findings)

"""What a mechanism asks of a kind of gearing, and the values that pass between them.

All of it is in the mesh's own frame: the driver stands on z = 0 with Z as its axis, and the pitch
point is on its +X side. Keys in errors and remedies are those of a lone pair.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from gearcad.analysis.contact_marks import ContactMarks
from gearcad.analysis.contacts import Contacts
from gearcad.analysis.roots import ToothProfiles
from gearcad.design.body import Body, BodyForm
from gearcad.design.mate import Mate
from gearcad.design.teeth import Cutter, Teeth
from gearcad.errors import Remedy
from gearcad.manufacture.flank_surfaces import Flanks
from gearcad.manufacture.generating import Generating
from gearcad.numerics import Reals
from gearcad.parts.part import Blank
from gearcad.parts.solids import Prism
from gearcad.pitch.pair import PitchPair
from gearcad.pitch.rolling import Rolling
from gearcad.pitch.sizing import SizedPair
from gearcad.results import Locator, Study
from gearcad.teeth.gear import Gear
from gearcad.verify.measured_mesh import Extreme, MeasuredMesh
from gearcad.verify.plane_mesh import PlaneMesh

DEFAULT_WIDTH = 6.0
"""In modules: the face width of gears that are given none."""
LEAST_TAPER = 0.25
"""Teeth may shrink to this share of their size."""


@dataclass(frozen=True)
class MeshSpec:
    """What the design asks of one mesh. Names and bodies are the driver's, then the mate's."""

    names: tuple[str, str]
    mate: Mate
    teeth: Teeth
    cutter: Cutter
    bodies: tuple[Body, Body]
    tolerance: float
    idler: Gear | None = None
    """The driver, if an earlier mesh has cut it. It may then be relieved, but not cut again."""
    at_limit: bool = False
    """Whether the curve was fitted to bend as sharply as teeth allow."""
    is_trial: bool = False
    """Whether only the contact ratios are wanted, with no choice of tools."""
    may_give_up: bool = False
    """Whether a mesh that is sure to fail may be refused, without saying how it fails."""
    allowance: float = 0.0
    """How far the teeth have been thinned for a printer. The faces that seat a gear must stay."""


@dataclass(frozen=True)
class Cut:
    """The pitch curves as the teeth settled them, and the mesh's flat gears, the driver first."""

    sized: SizedPair
    gears: tuple[Gear, ...]
    verified: MeasuredMesh | None = None
    """Measurements of those very gears, if choosing among them took some."""


class Toothing(Protocol):
    """One part's exact teeth, in that part's own frame."""

    @property
    def gear(self) -> Gear | None:
        """The plane section at z = 0, if the part is a flat gear."""

    @property
    def width(self) -> float:
        """The length of the teeth."""

    @property
    def apex(self) -> float | None:
        """The z of the point that the teeth taper to, if they do and so have no outline."""

    def space(self) -> Prism:
        """A simple solid that holds the whole part, which other parts must keep out of."""

    def flanks(self) -> Flanks:
        """The exact flanks, for inspection."""

    def machine_tables(self) -> Mapping[str, Mapping[str, Reals]]:
        """For a part that a rolling tool cuts: named tables of the tool and of its motions."""

    def generating(self) -> Generating | None:
        """For a part that a rolling tool cuts in one setting: its place on that machine."""

    def study(self) -> Study:
        """How the part is cut."""


@dataclass(frozen=True, kw_only=True)
class Meshed:
    """A finished mesh."""

    made: tuple[tuple[Blank, Toothing], ...]
    """The driver, unless it is an idler; then the mate."""
    mate_placement: Reals
    judge: Callable[[Locator], Study]
    """What the verifier found, and the gearing's own figures."""
    contact_width: float
    taper: float = 1.0
    """The size of the teeth at their small end, over their size where the module holds."""
    contacts: Contacts | None
    """None if an outline crosses itself."""
    marks: Callable[[], ContactMarks] | None
    """The same contacts, as points right across the face."""
    profiles: Callable[[], tuple[ToothProfiles, ToothProfiles]]
    """Both gears' teeth, for a rating of their roots."""
    closed_up: Callable[[float], Extreme] | None = None
    """The least gap at any tip, with the centres nearer by so much, if the gearing can tell."""
    plane_mesh: PlaneMesh | None = None
    """A sound plane section, for gearing whose contact can be followed in one."""
    stress_remark: str = ""
    """What estimates of stress assume of this gearing."""
    settled: Mate
    """[mate], with the keys filled in that were chosen to suit the teeth."""
    lone_frame: Reals = field(default_factory=lambda: np.eye(4))
    """Where the mesh's frame stands in the world when the pair is the whole mechanism."""

    @property
    def loaded_width(self) -> float:
        """The width of even teeth that are as strong. Each slice of a tapered tooth carries torque
        in proportion to its size cubed, and its lever is in proportion to that size."""
        return self.contact_width * (1 + self.taper + self.taper**2) / 3

    def width_for(self, loaded: float) -> float:
        """The contact width that has this `loaded_width`; infinite if the teeth would end first."""
        if self.taper == 1:
            return loaded
        to_apex = self.contact_width / (1 - self.taper)
        left = 1 - 3 * loaded / to_apex
        return float(to_apex * (1 - left ** (1 / 3))) if left > LEAST_TAPER**3 else np.inf


class Gearing(Protocol):
    """One kind of mesh."""

    @property
    def rolling(self) -> Rolling:
        """How the mate moves with the driver."""

    @property
    def has_curved_flanks(self) -> bool:
        """Whether the mate's teeth change from section to section, even against a spur driver."""

    def mate_form(self, closed: bool) -> BodyForm:
        """Of the mate of a closed or an open driver."""

    def pitch_pair(self, mate: Mate, flat: PitchPair) -> PitchPair:
        """What really rolls, for pitch curves that were solved and sized in the plane."""

    def study_pitch(self, pair: PitchPair, locator: Locator) -> Study:
        """What there is to say of this gearing's pitch curves, in a design without teeth."""

    def cut(self, spec: MeshSpec, choices: Iterator[SizedPair]) -> Cut:
        """Choose among the pitch pairs, and cut and relieve the flat gears."""

    def finish(self, spec: MeshSpec, cut: Cut) -> Meshed:
        """Make the blanks and verify them. Other meshes may have relieved the gears further."""

    def remedies(
        self, mate: Mate, lobes: int, study: Study, usual: Iterable[Remedy]
    ) -> Iterable[Remedy]:
        """Changes to try on a failed mesh whose driver has ``lobes``, the least disturbing first.

        The ``usual`` changes to the teeth serve any gearing, and belong somewhere among them.
        """

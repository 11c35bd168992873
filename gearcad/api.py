"""What a script holds: a built mechanism, and its parts."""

from __future__ import annotations

import copy
import math
import os
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from gearcad.design.design import Design
from gearcad.design.read import Source, load_design
from gearcad.errors import DesignError, PairFailedError
from gearcad.mechanism import model
from gearcad.mechanism.build import mended_mechanism
from gearcad.mechanism.remedies.for_warnings import with_warning_remedies
from gearcad.progress import announcing_to
from gearcad.report.json_view import report_of
from gearcad.results import Finding, Verdict

if TYPE_CHECKING:
    import cadquery as cq
    import trimesh

    from gearcad.parts.solids import Solid


def build(design: Source, *, progress: Callable[[str], None] | None = None) -> Pair | Mechanism:
    """Generate and verify the gears of a design file, a dict of the same shape, or a `Design`.

    Two gears come as a `Pair`, and a train or a planetary set as a `Mechanism`. Nothing is
    written. Bad input raises `DesignError`. Gears that would not run are returned all the same,
    with the verdict ``"fail"`` and findings that say why. ``progress`` is called with a few words
    as each slow step begins.
    """
    with announcing_to(progress):
        return wrap(mended_mechanism(load_design(design)))


def wrap(mechanism: model.Mechanism, is_advised: bool = False) -> Pair | Mechanism:
    """``is_advised`` says that remedies for its warnings have been sought already."""
    wrapped = (Pair if len(mechanism.meshes) == 1 else Mechanism)(mechanism)
    if is_advised:
        wrapped._advised = mechanism
    return wrapped


class Part:
    """One gear or carrier, in its own frame: its axis is Z."""

    def __init__(self, mechanism: model.Mechanism, member: model.Member) -> None:
        self._mechanism, self._member = mechanism, member

    @property
    def name(self) -> str:
        """Such as ``"driver"``, ``"driven2"`` or ``"planet3"``."""
        return self._member.name

    @property
    def teeth(self) -> int:
        """The number of teeth; 0 for a carrier, or in a design without them."""
        return self._member.part.teeth

    def position(self, angle: float) -> float:
        """After ``angle`` degrees of travel: its anticlockwise angle, or a rack's place in mm."""
        travel = np.radians(_in_travel(self._mechanism, angle))
        return float(self._member.position(travel)) * self._member.motion.freedom.scale + 0.0

    def solid(self) -> cq.Solid:
        """The finished part. The first call imports CadQuery."""
        shape = self._shape()
        from gearcad.export.cad import make_solid

        return make_solid(shape)

    def mesh(self) -> trimesh.Trimesh:
        """The finished part as triangles, within ``output.mesh_tolerance``."""
        import trimesh

        from gearcad.parts.tessellation import triangulate

        mesh = triangulate(self._shape(), self._mechanism.design.output.mesh_tolerance)
        return trimesh.Trimesh(mesh.vertices, mesh.faces, process=False)

    def workplane(self) -> cq.Workplane:
        """The solid with tagged faces, as in ``part.workplane().faces(tag="bore")``.

        The tags are ``bottom`` and ``top``, and ``bore`` and ``hub`` (its end) if there is one.
        """
        from gearcad.export.cad_views import tagged

        return tagged(self.solid(), self._member.part)

    def sketch(self) -> cq.Sketch:
        """A flat gear's section at z = 0, with its holes."""
        from gearcad.export.cad_views import section_sketch

        return section_sketch(self._member.part)

    def wire(self) -> cq.Wire:
        """The closed contour that holds a flat gear's teeth, at z = 0."""
        from gearcad.export.cad_views import section_wires

        wires, gear = section_wires(self._member.part), self._member.gear
        return wires[bool(gear and gear.backing.rim)]

    def location(self, angle: float = 0) -> cq.Location:
        """Where the part stands in the mechanism after ``angle`` degrees of the driver's travel."""
        from gearcad.export.cad import location

        return location(self._member.pose(math.radians(_in_travel(self._mechanism, angle))))

    def _shape(self) -> Solid:
        if (shape := self._member.part.solid) is None:
            raise DesignError("teeth", "a design without teeth has no solids.", {"teeth.count": 30})
        return shape

    def __repr__(self) -> str:
        return f"<gearcad.Part {self.name}, {self.teeth} teeth>"


class Mechanism:
    """Any number of gears in mesh, with all that the verifier found. Made by `build`."""

    def __init__(self, mechanism: model.Mechanism) -> None:
        self._mechanism = mechanism
        self._parts = {member.name: Part(mechanism, member) for member in mechanism.members}

    @property
    def parts(self) -> Mapping[str, Part]:
        """By name, in the order of the stages."""
        return MappingProxyType(self._parts)

    @property
    def design(self) -> Design:
        """The design as it was read, in millimetres."""
        return self._mechanism.design

    @property
    def verdict(self) -> Verdict:
        """``"pass"``, ``"warn"`` or ``"fail"``."""
        return self._mechanism.verdict

    @property
    def findings(self) -> list[Finding]:
        """What the build has to say, the worst first."""
        return self._advised.findings

    @property
    def report(self) -> dict[str, Any]:
        """The content of report.json."""
        return copy.deepcopy(self._report)

    def trace(self, angle: float) -> tuple[float, float, float]:
        """Where the design's traced point is after ``angle`` degrees of the driver's travel."""
        if not (path := self._mechanism.trace):
            cause = "this design follows no point."
            raise DesignError("trace", cause, {"trace.point": [40, 0]})
        x, y, z = path.points(np.radians(_in_travel(self._mechanism, angle))).tolist()
        return x, y, z

    def assembly(self, angle: float = 0) -> cq.Assembly:
        """Every part, named and in mesh, after ``angle`` degrees of the driver's travel."""
        from gearcad.export.cad import make_assembly

        solids = {each.name: self._parts[each.name].solid() for each in self._mechanism.distinct}
        return make_assembly(self._mechanism, solids, _in_travel(self._mechanism, angle))

    def export(
        self,
        folder: str | os.PathLike[str],
        formats: Iterable[str] | None = None,
        *,
        force: bool = False,
        progress: Callable[[str], None] | None = None,
    ) -> list[Path]:
        """Write the report and the parts' files, and list them.

        The default formats are STEP, DXF and STL, but bevel gears have no DXF.
        Gears that fail get their report and then raise `PairFailedError`, unless ``force`` is set.
        ``progress`` is called with each format's name as its turn comes.
        """
        from gearcad.export.files import part_files, prepared, report_files, suitable_formats
        from gearcad.export.folder import write_folder

        chosen = suitable_formats(self._mechanism, formats)
        withheld = self.verdict == "fail" and not force
        if not withheld:
            self._advised = prepared(self._advised, chosen)
            self.__dict__.pop("_report", None)
        files = dict(report_files(self._advised))
        for name in [] if withheld else chosen:
            if progress:
                progress(name)
            files.update(part_files(self._advised, name))
        written = write_folder(Path(folder), files)
        if withheld:
            raise PairFailedError(f"No part files were written. {self.findings[0]}")
        return written

    @cached_property
    def _advised(self) -> model.Mechanism:
        """Remedies for warnings take a few more builds, so they wait until someone reads them."""
        return with_warning_remedies(self._mechanism)

    @cached_property
    def _report(self) -> dict[str, Any]:
        return report_of(self._advised)

    def _repr_svg_(self) -> str:
        from gearcad.report.picture import picture_svg

        return picture_svg(self._mechanism, 560)

    def __repr__(self) -> str:
        stages, noun = len(self._mechanism.meshes), self._mechanism.noun
        if self._mechanism.meshes[0].carried:
            return f"<gearcad.Mechanism, a {noun} of {len(self._parts)} parts, {self.verdict}>"
        return f"<gearcad.Mechanism of {len(self._parts)} gears in {stages} stages, {self.verdict}>"


class Pair(Mechanism):
    """The smallest mechanism: two gears in mesh. Made by `build`."""

    def __init__(self, mechanism: model.Mechanism) -> None:
        super().__init__(mechanism)
        self.driver, self.driven = self._parts.values()

    @property
    def center_distance(self) -> float:
        """Between the axes; for a rack or face gear, the driver's greatest radius; and for bevel
        gears, whose axes meet, the cone distance."""
        return self._mechanism.meshes[0].pair.center_distance

    @property
    def module(self) -> float | None:
        """As built; None for a design without teeth."""
        return self._mechanism.module or None

    def driven_angle(self, angle: float) -> float:
        """The mate's anticlockwise angle, or a rack's place, after ``angle`` degrees of travel."""
        return self.driven.position(angle)

    def __repr__(self) -> str:
        teeth = f"{self.driver.teeth}:{self.driven.teeth} teeth, " if self.module else ""
        noun = self._mechanism.meshes[0].pair.distance_noun
        return f"<gearcad.Pair {teeth}{noun} {self.center_distance:.4f} mm, {self.verdict}>"


def _in_travel(mechanism: model.Mechanism, angle: float) -> float:
    end = math.degrees(mechanism.end)
    if not math.isfinite(angle) or (math.isfinite(end) and not -1e-9 <= angle <= end + 1e-9):
        limits = f"0° to {end if math.isfinite(end) else math.degrees(mechanism.cycle):g}°"
        raise DesignError(
            "angle", f"{angle:g}° is outside the {mechanism.noun}'s travel, {limits}."
        )
    return float(angle)

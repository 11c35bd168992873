"""The document objects: a pair, which holds the design, and its gears, which hold the shapes.

A pair may also be a train or a planetary set, and has a gear object for each of its members.
Documents name this module and its classes `Pair` and `Gear`, so those names can never change.
"""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import MappingProxyType
from typing import Any

import FreeCAD

from freecad.gearcad import bodies, inputs, motion, outputs
from freecad.gearcad.fields import fields, stage_fields
from freecad.gearcad.generation import Generated, generate
from freecad.gearcad.proxy import Stateless, gears_of, is_replaying, is_unused, without_traceback
from freecad.gearcad.roles import changes_roles, roles
from gearcad.design.design import Design
from gearcad.design.profile import MAX_STAGES
from gearcad.errors import GearcadError
from gearcad.results import Finding

FORMAT_VERSION = 1


class Pair(Stateless):
    """Checks and builds the design whenever it differs from the one that was built last."""

    _ready = False
    _latest: tuple[str, Generated] | None = None
    set_parts: Mapping[str, list[str]] = MappingProxyType({})
    """The parts of the planetary set that was laid out last, by its stamp."""
    findings: Sequence[Finding] = ()
    """Those of the last recompute, or its refusal, with their remedies."""

    def set_up(self, pair: Any, design: Design, generated: Generated) -> None:
        """Make a new object into the pair of a design that has just been built."""
        pair.Proxy = self
        self._add_properties(pair)
        pair.FormatVersion = FORMAT_VERSION
        inputs.write_design(pair, design)
        self._latest = inputs.stamp_of(inputs.read_design(pair)), generated
        self._ready = True

    def onDocumentRestored(self, pair: Any) -> None:
        was_touched = "Touched" in pair.State
        self._add_properties(pair)
        self._ready = True
        if not was_touched:
            pair.purgeTouched()
        _add_views(pair)

    def onChanged(self, pair: Any, name: str) -> None:
        if not self._ready or is_replaying(pair.Document):
            return
        if name in ("Angle", "Placement"):
            self._move(pair)
        else:
            inputs.input_changed(pair, name)
        if changes_roles(pair, name):
            match_gears(pair)

    @contextmanager
    def changing(self, pair: Any) -> Iterator[None]:
        """For setting many inputs. Gears come and go only at the end, and not at each step."""
        self._ready = False
        try:
            yield
        finally:
            self._ready = True
        inputs.show_relevant(pair)
        match_gears(pair)

    def execute(self, pair: Any) -> None:
        """An exception marks the pair in the tree, and FreeCAD then leaves its gears alone."""
        try:
            self._update(pair)
        except GearcadError as error:
            message = str(error).replace(pair.Document.TransientDir + os.sep, "")
            outputs.show_refusal(pair, message, error)
        except Exception as error:  # Whatever happened, the last verdict no longer holds.
            outputs.show_refusal(pair, f"The build stopped: {error!r}", error)
            raise
        if pair.Verdict == "refused" or (pair.Verdict == "fail" and not pair.Force):
            raise without_traceback(pair.Message)
        self._move(pair)
        if abs(motion.angle_in_travel(pair) - pair.Angle.Value) > 1e-6:
            limit = f"The travel is 0° to {pair.Travel:g}°, so the gears stop at its end."
            FreeCAD.Console.PrintWarning(f"{pair.Label}: {limit}\n")

    def generated(self, pair: Any) -> Generated:
        """The build of the pair's present design."""
        design = inputs.read_design(pair)
        stamp = inputs.stamp_of(design)
        if not self._latest or self._latest[0] != stamp:
            self._latest = stamp, generate(design)
        return self._latest[1]

    def _update(self, pair: Any) -> None:
        _refuse_newer(pair)
        design = inputs.read_design(pair)
        stamp = inputs.stamp_of(design)
        if stamp == pair.Stamp:
            outputs.show_verdict(pair, json.loads(pair.Report))
            return
        generated = self.generated(pair)
        outputs.show_verdict(pair, generated.report)
        if pair.Verdict == "fail" and not pair.Force:
            return
        _ = generated.shapes  # If either cannot be made, both gears must stay as they are.
        outputs.show_figures(pair, generated.report)
        motion.store_motion(pair, generated.mechanism)
        pair.Report, pair.Stamp, pair.Keys = json.dumps(generated.report), stamp, _keys(design)
        for finding in pair.Findings:
            warns = not finding.startswith("info")
            say = FreeCAD.Console.PrintWarning if warns else FreeCAD.Console.PrintMessage
            say(f"{pair.Label}: {finding}\n")

    def _move(self, pair: Any) -> None:
        if pair.Motion:
            pair.DrivenPosition = motion.output_position(pair)
            places = motion.placements(pair)
            for gear in gears_of(pair):
                gear.Placement = places.get(gear.Role, gear.Placement)

    def _add_properties(self, pair: Any) -> None:
        for kind, name, group, tip in (
            ("Placement", "Placement", "Base", "Where the pair stands."),
            # An Angle property ends at 360°, and a pair may need several turns to repeat.
            ("Quantity", "Angle", "Base", "The driver's travel. Turns both gears in mesh."),
            ("Bool", "Force", "Base", "Make the solids even if the pair would not run."),
        ):
            if name not in pair.PropertiesList:
                pair.addProperty(f"App::Property{kind}", name, group, tip)
        pair.Angle = FreeCAD.Units.Angle  # A document does not keep a quantity's unit.
        inputs.add_inputs(pair)
        outputs.add_outputs(pair)
        bodies.watch()


class Gear(Stateless):
    """Takes its shape and its place from its pair."""

    def set_up(self, gear: Any, pair: Any, role: str) -> None:
        gear.Proxy = self
        for kind, name, tip, value in (
            ("Link", "Pair", "The pair, which holds the design.", pair),
            ("String", "Role", "The part's name in the design, or trace.", role),
            ("String", "Stamp", "Identifies the design that the shape was made from.", ""),
        ):
            gear.addProperty(f"App::Property{kind}", name, "Base", tip)
            setattr(gear, name, value)
            gear.setPropertyStatus(name, "ReadOnly")
        gear.setPropertyStatus("Stamp", ["Hidden", "Output"])
        gear.setPropertyStatus("Placement", "ReadOnly")

    def execute(self, gear: Any) -> None:
        pair = gear.Pair
        if not pair or not pair.Stamp or not pair.isValid():
            return
        if gear.Role not in roles(pair):  # Left over, since something is built on it.
            return
        if gear.Stamp != pair.Stamp:
            gear.Shape = pair.Proxy.generated(pair).shapes[gear.Role]
            gear.Stamp = pair.Stamp
        gear.Placement = motion.placements(pair)[gear.Role]


def match_gears(pair: Any) -> list[Any]:
    """Give the pair one gear for each role, and remove the others that nothing is built on."""
    document, wanted = pair.Document, roles(pair)
    gears = {gear.Role: gear for gear in gears_of(pair)}
    for role, gear in gears.items():
        if role not in wanted and is_unused(gear):
            document.removeObject(gear.Name)
    for role in wanted:
        if role not in gears:
            gears[role] = document.addObject("Part::FeaturePython", role.title())
            Gear().set_up(gears[role], pair, role)
    pair.Driver, pair.Driven = gears[wanted[0]], gears[wanted[1]]
    _add_views(pair)
    return [gears[role] for role in wanted]


def _add_views(pair: Any) -> None:
    if FreeCAD.GuiUp:
        from freecad.gearcad.views import add_views

        add_views(pair, gears_of(pair))


def _keys(design: Design) -> list[str]:
    return ["curve.type", *(path for path, _, _ in design.given())]


def _refuse_newer(pair: Any) -> None:
    """Building without what a newer gearcad put in would give other gears, and say nothing."""
    # A stage's tables are kept as text, in which an unknown key is refused when it is read.
    own = (path for path in pair.Keys if not path.startswith("stage.") or path.count(".") == 2)
    own = (path for path in own if not path.startswith("constants."))
    staged = (field.path for index in range(MAX_STAGES) for field in stage_fields(index).values())
    unknown = set(own) - set(staged) - {"curve.type", *(field.path for field in fields().values())}
    if pair.FormatVersion > FORMAT_VERSION or unknown:
        what = ", ".join(sorted(unknown)) or f"format {pair.FormatVersion}"
        raise GearcadError(f"A newer gearcad saved this pair, with {what}. Update the addon.")

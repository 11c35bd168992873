"""STEP files. Importing this module loads the CAD kernel."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.STEPControl import STEPControl_Controller, STEPControl_StepModelType, STEPControl_Writer

from gearcad.errors import OutputError
from gearcad.export.cad_solids import kernel_solid
from gearcad.export.kernel import is_valid
from gearcad.export.step_assembly import assembly_text, renamed
from gearcad.mechanism.model import Mechanism
from gearcad.parts.solids import BandedRing, BooleanSolid, Solid

_SETTINGS = {
    "xstep.cascade.unit": "MM",
    "write.step.unit": "MM",
    "write.step.assembly": "Off",
    "write.step.schema": "AP214IS",
}


def step_files(mechanism: Mechanism) -> Iterator[tuple[str, bytes]]:
    """Each part in its own frame, and the assembly."""
    files = {}
    for part in (member.part for member in mechanism.distinct):
        if not part.solid:
            continue
        files[part.name] = _part_text(part.solid, part.name)
        yield f"{part.name}.step", files[part.name].encode()
    yield "assembly.step", assembly_text(mechanism, files).encode()


def _part_text(description: Solid, name: str) -> str:
    """A file of one named product."""
    solid = kernel_solid(description)
    if not is_valid(solid):
        raise OutputError(f"The {name} is not a valid solid, so no STEP file was written.")
    stream = io.BytesIO()
    curves = {"write.surfacecurve.mode": "On" if _keeps_parametric_curves(description) else "Off"}
    with _own_settings(_SETTINGS | curves):
        writer = STEPControl_Writer()
        writer.Transfer(solid, STEPControl_StepModelType.STEPControl_AsIs, compgraph=False)
        writer.WriteStream(stream)
    text = stream.getvalue().decode()
    if "ADVANCED_BREP_SHAPE_REPRESENTATION" not in text or "END-ISO-10303-21;" not in text:
        raise OutputError(f"The CAD kernel could not translate the {name} to STEP.")
    return renamed(text, name)


def _keeps_parametric_curves(solid: Solid) -> bool:
    """Whether to write each edge again in the parameters of the two faces that it joins.

    Those copies are optional, since readers work them out from the curve in space, and they would
    be about half of most files. In a face gear's they are a tenth, and halve the time to read it.
    """
    return isinstance(solid.base if isinstance(solid, BooleanSolid) else solid, BandedRing)


@contextmanager
def _own_settings(settings: Mapping[str, str]) -> Iterator[None]:
    """Set the kernel up, and silence it. A script shares it with us, so both are undone."""
    STEPControl_Controller.Init_s()  # Until this, the settings do not exist.
    before = {name: Interface_Static.CVal_s(name) for name in settings}
    messenger = Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    try:
        for printer in printers:
            messenger.RemovePrinter(printer)
        for name, value in settings.items():
            Interface_Static.SetCVal_s(name, value)
        yield
    finally:
        for name, value in before.items():
            Interface_Static.SetCVal_s(name, value)
        for printer in printers:
            messenger.AddPrinter(printer)

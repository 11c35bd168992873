"""A design: all its tables together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import InitVar, dataclass, field, replace
from pathlib import Path
from typing import Any

from gearcad.design.body import Body
from gearcad.design.constants import CONSTANT, Constants
from gearcad.design.corners import Corners
from gearcad.design.duty import Load, Pump
from gearcad.design.keys import FileName, Key, Table, entries
from gearcad.design.machine import Machine
from gearcad.design.mate import Mate
from gearcad.design.materials import Material
from gearcad.design.output import Output
from gearcad.design.planetary import Planetary
from gearcad.design.profile import MAX_STAGES, Curve
from gearcad.design.stage import STAGE_TABLES, Stage, Trace
from gearcad.design.teeth import Cutter, Teeth
from gearcad.design.tolerances import Tolerances
from gearcad.errors import DesignError, Remedy, millimetres
from gearcad.results import Finding

FORMAT = 1
TABLES: Mapping[str, type[Table]] = {
    "curve": Curve,
    "corners": Corners,
    "mate": Mate,
    "teeth": Teeth,
    "cutter": Cutter,
    "driver": Body,
    "driven": Body,
    "planetary": Planetary,
    "ring": Body,
    "carrier": Body,
    "tolerances": Tolerances,
    "load": Load,
    "material": Material,
    "driven_material": Material,
    "pump": Pump,
    "trace": Trace,
    "machine": Machine,
    "output": Output,
}
"""The tables that a design has once. It may also have any number of [[stage]] tables."""
OPTIONAL = (
    "teeth",
    "planetary",
    "tolerances",
    "material",
    "driven_material",
    "pump",
    "trace",
    "machine",
)
OF_A_SET = ("ring", "carrier")
"""The tables that only a design with [planetary] has."""
SET_GEARS = ("sun", "planet1", "ring")
"""The gears of a planetary set that differ from one another."""


def stage_names(number: int) -> tuple[str, str]:
    """The names of a stage's own driver and of its driven part. The first pair is stage 1."""
    suffix = "" if number == 1 else str(number)
    return f"driver{suffix}", f"driven{suffix}"


def part_names(has_driver: Sequence[bool]) -> list[str]:
    """The gears of a train, given for each stage whether it has a driver of its own."""
    stages = enumerate(has_driver, start=1)
    return [name for number, own in stages for name in stage_names(number)[not own :]]


@dataclass(frozen=True, kw_only=True)
class Design:
    """Everything that a design file says. Lengths are in millimetres and angles in degrees."""

    curve: Curve
    corners: Corners = field(default_factory=Corners)
    mate: Mate = field(default_factory=Mate)
    teeth: Teeth | None = None
    cutter: Cutter = field(default_factory=Cutter)
    driver: Body = field(default_factory=Body)
    driven: Body = field(default_factory=Body)
    stage: Sequence[Stage] = ()
    planetary: Planetary | None = None
    ring: Body = field(default_factory=Body)
    carrier: Body = field(default_factory=Body)
    load: Load = field(default_factory=Load)
    material: Material | None = None
    driven_material: Material | None = None
    tolerances: Tolerances | None = None
    pump: Pump | None = None
    trace: Trace | None = None
    machine: Machine | None = None
    output: Output = field(default_factory=Output)
    constants: Mapping[str, float] = field(default_factory=Constants)
    folder: Path = field(default=Path(), compare=False)
    """Where the files that the design names are looked for."""
    _remarks: tuple[Finding, ...] = field(default=(), compare=False, repr=False)
    """What reading the file had to say."""
    _file_name: str = field(default="", compare=False, repr=False)
    _hole_allowance: InitVar[float] = 0.0
    """Has no effect. It is in the released signature, so it is still accepted."""

    def __post_init__(self, _hole_allowance: float) -> None:
        for name, kind in TABLES.items():
            table = getattr(self, name)
            if not isinstance(table, kind) and (table is not None or name not in OPTIONAL):
                raise DesignError(name, f"it must be a {kind.__name__}, not {table!r:.40}.")
        is_list = isinstance(self.stage, list | tuple)
        if not is_list or not all(isinstance(each, Stage) for each in self.stage):
            raise DesignError("stage", f"it must be a list of Stage, not {self.stage!r:.40}.")
        self._bind_constants()
        if (count := self.curve.stages + len(self.stage)) > MAX_STAGES:
            cause = f"the train has {count} stages, and the limit is {MAX_STAGES}."
            raise DesignError("stage", f"{cause} Build it as two trains that share a shaft.")
        if self.pump and count > 1:
            cause = "the vane pump is driven by two equal pairs, not by a train."
            raise DesignError("pump", cause, {"pump": None})
        if self.teeth:
            self.teeth.require_suits(self.mate.kind)
        for name in ("material", "driven_material"):
            if getattr(self, name) and getattr(self, name).given() and not self.load.is_rated:
                cause = f"[{name}] is of use only with a torque."
                raise DesignError("load.torque", cause, {"load.torque": 10})
        for key, cause, remedy in self._conflicts_with_a_set():
            raise DesignError(key, cause, remedy)

    def _conflicts_with_a_set(self) -> Iterator[tuple[str, str, Remedy]]:
        """Keys that need [planetary] in a design without it, or that it leaves no place for."""
        if not self.planetary:
            for name in (each for each in OF_A_SET if getattr(self, each).given()):
                cause = "this table is for a planetary set. The ring of a pair is [driven]."
                yield name, cause, {name: None}
            return
        alone = "a planetary set stands alone. Build the other gears as a design of their own."
        if self.stage:
            yield "stage", alone, {"stage": None}
        if self.curve.stages > 1:
            yield "curve.stages", alone, {"curve.stages": None}
        if self.pump:
            cause = "it describes a vane pump. A floating set reports its chambers without it."
            yield "pump", cause, {"pump": None}
        for name, value in self.mate.given().items():
            if name == "lobes":
                moved = {} if self.planetary.floats else {"planetary.planet_lobes": value}
                yield "mate.lobes", "[planetary] sizes the planets.", {"mate.lobes": None} | moved
            elif name != "center_distance":
                cause = "the sun of a planetary set meshes with external planets."
                yield f"mate.{name}", cause, {"mate": None}
        if self.planetary.floats and self.carrier.given():
            yield "carrier", "a floating set has no carrier.", {"carrier": None}
        if self.driven.rim:
            moved = {"driven.rim": None, "ring.rim": millimetres(self.driven.rim)}
            yield "driven.rim", "[driven] describes the planets, and [ring] the ring.", moved
        if self.trace and self.trace.held == "driver":
            moved = {"trace.held": None, "planetary.held": "sun"}
            yield "trace.held", "planetary.held says which member stands still.", moved
        if self.output.base_plate:
            cause = "a planetary set needs none: its ring is its housing. Bolt that down."
            yield "output.base_plate", cause, {"output.base_plate": None}

    def _bind_constants(self) -> None:
        """Give every curve the constants, which also checks the names in its formula."""
        constants, stages = Constants(self.constants), list(self.stage)
        curve = self.curve.knowing(constants)
        for index, stage in enumerate(stages):
            try:
                stages[index] = replace(stage, curve=stage.curve and stage.curve.knowing(constants))
            except DesignError as error:
                raise error.renamed("curve", f"stage.{index}.curve") from None
        for name, value in (("constants", constants), ("curve", curve), ("stage", tuple(stages))):
            object.__setattr__(self, name, value)

    @property
    def part_names(self) -> list[str]:
        """Of every gear that the design makes, in the order of its stages; of one planet only."""
        if self.planetary:
            return list(SET_GEARS)
        return part_names([True] * self.curve.stages + [bool(each.curve) for each in self.stage])

    def table_kinds(self) -> dict[str, type[Table]]:
        """The class of each table that the design has or could have, by its dotted name."""
        kinds = {**TABLES, "curve": type(self.curve)}
        for index, stage in enumerate(self.stage):
            own = {**STAGE_TABLES, "curve": type(stage.curve) if stage.curve else Curve}
            kinds[f"stage.{index}"] = Stage
            kinds |= {f"stage.{index}.{name}": kind for name, kind in own.items()}
        return kinds

    def given(self) -> Iterator[tuple[str, Key, Any]]:
        """Each key that is not at its default: its dotted name, its description and its value."""
        tables = self.to_dict()
        for path, kind in self.table_kinds().items():
            table: Any = tables
            for step in path.split("."):
                table = table[int(step)] if step.isdecimal() else table.get(step, {})
            for name, entry in entries(kind).items():
                if name in table:
                    yield f"{path}.{name}", entry.key, table[name]
        for name, value in self.constants.items():
            yield f"constants.{name}", CONSTANT, value

    def to_dict(self) -> dict[str, Any]:
        """The design in the shape of a design file, without the keys that are at their default."""
        tables: dict[str, Any] = {"format": FORMAT}
        if self.constants:
            tables["constants"] = dict(self.constants)
        for name in TABLES:
            if (table := getattr(self, name)) and (given := table.to_dict()):
                tables[name] = given
        if self.stage:
            tables["stage"] = [stage.to_dict() for stage in self.stage]
        return tables


def named_files(design: Design) -> dict[str, str]:
    """The data files that a design reads, by the keys that name them. Only curves have any."""
    of_stages = {f"stage.{index}.curve": each.curve for index, each in enumerate(design.stage)}
    return {
        f"{table}.{name}": value
        for table, curve in ({"curve": design.curve} | of_stages).items()
        if curve
        for name, value in curve.given().items()
        if isinstance(entries(type(curve))[name].key, FileName)
    }

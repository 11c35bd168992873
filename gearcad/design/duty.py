"""The tables that describe the gears' duty, for the analyses."""

from dataclasses import dataclass
from typing import Annotated

from gearcad.design.keys import Angle, Choice, Length, Number, Table
from gearcad.design.materials import MATERIALS, SYNONYMS
from gearcad.errors import millimetres

FOR_A_RATING = (
    "material",
    "driven_material",
    "application_factor",
    "dynamic_factor",
    "face_load_factor",
    "safety",
)


@dataclass(frozen=True, kw_only=True)
class Load(Table):
    """How fast and how hard the driver is turned."""

    section = "load"
    rpm: Annotated[
        float | None,
        Number(
            "The driver's steady speed; the pump's, or 60, unless given.", 60, low=0.001, unit="rpm"
        ),
    ] = None
    torque: Annotated[
        float | None,
        Number("Steady, on the driver. It gives forces and a rating.", 10, low=1e-6, unit="Nm"),
    ] = None
    material: Annotated[
        str,
        Choice("Of the driving gears.", options=tuple(MATERIALS), synonyms=SYNONYMS),
    ] = "steel"
    driven_material: Annotated[
        str | None,
        Choice("If it is not the driver's.", options=tuple(MATERIALS), synonyms=SYNONYMS),
    ] = None
    friction: Annotated[
        float | None,
        Number("Between the flanks. It gives efficiency, and finds locking.", 0.1, low=0, high=1.5),
    ] = None
    inertia: Annotated[
        float | None,
        Number("Of what the output turns.", 0.001, low=1e-15, unit="kg·m²"),
    ] = None
    mass: Annotated[float | None, Number("Of what a rack moves.", 1, low=1e-9, unit="kg")] = None
    application_factor: Annotated[float, Number("K_A, for shocks.", low=1, high=10)] = 1.0
    dynamic_factor: Annotated[float, Number("K_v, for speed.", low=1, high=10)] = 1.0
    face_load_factor: Annotated[float, Number("K_β, for misalignment.", low=1, high=10)] = 1.0
    safety: Annotated[
        float, Number("The safety factor that the advised sizes must reach.", low=0.5, high=20)
    ] = 1.0

    def check(self) -> None:
        for name in self.given():
            if name in FOR_A_RATING and not self.is_rated:
                raise self.refusal("torque", f"{name} is of use only with a torque.", torque=10)
        if self.inertia and self.mass:
            raise self.refusal("mass", "the output either turns or slides. Give one.", mass=None)

    @property
    def is_rated(self) -> bool:
        """Whether it puts any force on the teeth."""
        return bool(self.torque or self.inertia or self.mass)


@dataclass(frozen=True, kw_only=True)
class Pump(Table):
    """A differential velocity vane pump, driven by two of these pairs."""

    section = "pump"
    radius: Annotated[float, Length("The vanes' outer radius.", 90)]
    hub_radius: Annotated[float, Length("The radius of the vanes' hub.", 20, low=0)]
    height: Annotated[float, Length("The vanes' length along the axis.", 50)]
    rpm: Annotated[
        float | None,
        Number("The input speed; the load's, or 60, unless given.", 500, low=0.001, unit="rpm"),
    ] = None
    install_angle: Annotated[
        float | None, Angle("Between the two drivers; half a lobe unless given.", 90)
    ] = None
    phase: Annotated[
        float | None, Angle("Between two pumps in parallel; a quarter lobe unless given.", 45)
    ] = None
    vane_angle: Annotated[
        float | None,
        Angle("The angle that a vane fills; half their spacing unless given.", 45, low=0, high=180),
    ] = None

    def check(self) -> None:
        if self.hub_radius >= self.radius:
            cause = "it must be less than the vanes' outer radius."
            raise self.refusal("hub_radius", cause, hub_radius=millimetres(self.radius / 4))

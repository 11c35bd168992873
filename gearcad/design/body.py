"""The table that turns a ring of teeth into a part."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from gearcad.design.keys import Angle, Choice, Count, Flag, Length, Number, Table, Text, entries
from gearcad.errors import millimetres

STANDARD_KEYWAYS = (
    (8, 2, 1.0), (10, 3, 1.4), (12, 4, 1.8), (17, 5, 2.3), (22, 6, 2.8), (30, 8, 3.3),
    (38, 10, 3.3), (44, 12, 3.3), (50, 14, 3.8), (58, 16, 4.3), (65, 18, 4.4), (75, 20, 4.9),
    (85, 22, 5.4), (95, 25, 5.4), (110, 28, 6.4), (130, 32, 7.4), (150, 36, 8.4),
    (170, 40, 9.4), (200, 45, 10.4), (230, 50, 11.4),
)  # fmt: skip
"""ISO 773 and DIN 6885-1, from 6 mm: the largest shaft, the key's width, the depth in the hub."""

USUAL_FLAT = 0.9
"""Of the shaft: 4.5 mm on the 5 mm shaft of a common stepper motor."""
NEEDS = {
    "bore": (
        "bore_allowance",
        "bore_shape",
        "bore_angle",
        "keyway",
        "keyway_width",
        "flat",
        "set_screw",
    ),
    "keyway_width": ("keyway_depth",),
    "keyway_depth": ("keyway_width",),
    "hub_diameter": ("hub_length", "set_screw"),
    "hub_length": ("hub_diameter",),
    "set_screw": ("set_screw_angle",),
    "bolts": ("bolt_diameter", "bolt_circle", "bolt_angle"),
    "bolt_diameter": ("bolts",),
    "lightening": ("lightening_diameter",),
    "label": ("label_height",),
}
"""Each key, and the keys that mean nothing without it."""


@dataclass(frozen=True)
class BodyForm:
    """The general form of a part's body, such as a disc or a ring, and what it can be given."""

    noun: str
    lacks: tuple[str, ...] = ()
    """The keys of `Body` that it cannot have."""
    has_axis: bool = True
    all_round: bool = True
    """Whether its metal goes all the way round that axis."""
    bolt_pattern: Literal["circle", "arc", "row"] = "circle"
    hub_at_back: bool = False
    """Whether a hub stands on its bottom face, and not on its top."""

    @property
    def on_shaft(self) -> bool:
        return "bore" not in self.lacks


@dataclass(frozen=True, kw_only=True)
class Body(Table):
    """The body of the driver or of the driven part."""

    section = "body"
    width: Annotated[
        float | None,
        Length("The face width; the other part's, or 6 modules, unless given.", 10, low=0.01),
    ] = None
    rim: Annotated[
        float | None,
        Length("Metal behind the roots, but not on a flat disc; about 3 modules unless given.", 6),
    ] = None
    web: Annotated[
        float | None, Length("For a face or bevel gear: the thickness of its middle.", 4)
    ] = None
    wall: Annotated[
        float | None, Length("The thinnest metal that a hole may leave; 1 module unless given.", 2)
    ] = None
    bore: Annotated[
        float | None, Length("The shaft's diameter, or its size across flats.", 8, low=0.05)
    ] = None
    bore_allowance: Annotated[
        float,
        Length("Added to the bore's size for the fit; negative for a press fit.", low=-1, high=5),
    ] = 0.0
    bore_shape: Annotated[
        Literal["round", "d", "hex", "square"],
        Choice(
            "The shaft's section; d has one flat.",
            options=("round", "d", "hex", "square"),
            synonyms={
                "round": "circle circular plain",
                "d": "dshaft dshape dshaped dcut dbore flat flatted",
                "hex": "hexagon hexagonal",
            },
        ),
    ] = "round"
    bore_angle: Annotated[float, Angle("Where the keyway or a flat faces, from +X.")] = 0.0
    flat: Annotated[
        float | None,
        Length("For a D-shaft: from the flat to the far side; 0.9 of the bore unless given.", 7),
    ] = None
    keyway: Annotated[bool, Flag("A keyway of the ISO 773 size for the bore.")] = False
    keyway_width: Annotated[float | None, Length("For a keyway of your own size.", 3)] = None
    keyway_depth: Annotated[
        float | None, Length("How far its bottom lies beyond the bore's circle.", 1.4)
    ] = None
    hub_diameter: Annotated[
        float | None, Length("Of a hub on the top face, or on a bevel gear's back.", 18)
    ] = None
    hub_length: Annotated[float | None, Length("How far the hub stands out.", 8)] = None
    set_screw: Annotated[
        float | None, Length("The diameter of a radial hole halfway along the hub.", 3.3)
    ] = None
    set_screw_angle: Annotated[
        float | None, Angle("Where that hole points; bore_angle unless given.", 90)
    ] = None
    bolts: Annotated[
        int | None, Count("Evenly spaced holes: on a circle, or along a rack.", 4, low=1, high=72)
    ] = None
    bolt_diameter: Annotated[float | None, Length("Of each bolt hole.", 3.4, low=0.05)] = None
    bolt_circle: Annotated[
        float | None, Length("The circle's diameter; midway across the metal unless given.", 24)
    ] = None
    bolt_angle: Annotated[float | None, Angle("Where the first bolt hole is, from +X.", 45)] = None
    lightening: Annotated[
        int | None, Count("Holes that save weight, spread round the axis.", 4, low=1, high=36)
    ] = None
    lightening_diameter: Annotated[
        float | None, Length("Each is nearly as large as fits unless given.", 6, low=0.05)
    ] = None
    balance: Annotated[bool, Flag("Add holes that bring the centre of mass to the axis.")] = False
    mark: Annotated[bool, Flag("A small timing hole, at the tooth that meshes at t = 0.")] = False
    label: Annotated[str | None, Text("Engraved on the top face.", "A1", longest=40)] = None
    label_height: Annotated[
        float | None, Length("Of its letters; up to 2 modules unless given.", 3, low=0.1)
    ] = None
    density: Annotated[
        float | None,
        Number("For mass and inertia; steel is 7.85.", 7.85, low=0.01, high=25, unit="g/cm³"),
    ] = None

    def check(self) -> None:
        given = self.given()
        for needed, dependants in NEEDS.items():
            for name in dependants:
                if name in given and needed not in given:
                    example = entries(Body)[needed].key.example
                    raise self.refusal(name, f"it needs {needed} as well.", **{needed: example})
        if self.bore:
            self._check_bore(self.bore)
        if self.label is not None and not self.label.strip():
            raise self.refusal("label", "it is empty.", label=None, label_height=None)

    def _check_bore(self, bore: float) -> None:
        """Refuse a keyway, a flat or an allowance that does not suit the bore."""
        given = self.given()
        drives = [
            name for name in ("bore_shape", "flat", "keyway", "keyway_width") if name in given
        ]
        if self.bore_shape == "d" and self.flat:
            drives.remove("bore_shape")
        if len(drives) > 1 and drives != ["keyway", "keyway_width"]:
            cause = f"a bore takes a keyway, a flat or a shape, and this one has {drives[1]} too."
            raise self.refusal(drives[0], cause, **{drives[0]: None})
        if bore + self.bore_allowance < 0.8 * bore:
            raise self.refusal(
                "bore_allowance", "it takes a fifth of the bore.", bore_allowance=None
            )
        if self.flat and not 0.55 * bore <= self.flat <= 0.995 * bore:
            cause = (
                "it is measured across the shaft, so it lies between half the bore and the bore."
            )
            raise self.refusal("flat", cause, flat=millimetres(0.9 * bore, 3))
        if self.keyway_width and self.keyway_width > 0.7 * bore:
            cause = "the keyway must be narrower than the bore."
            raise self.refusal("keyway_width", cause, keyway_width=millimetres(0.3 * bore, 2))
        if self.keyway and not self.keyway_width and not 6 <= bore <= STANDARD_KEYWAYS[-1][0]:
            cause = f"the standard covers shafts of 6 to {STANDARD_KEYWAYS[-1][0]} mm."
            sizes = {
                "keyway_width": millimetres(0.3 * bore, 2),
                "keyway_depth": millimetres(0.12 * bore, 2),
            }
            raise self.refusal("keyway", cause, **sizes)

    def keyway_size(self) -> tuple[float, float] | None:
        """The keyway's width and depth, given or standard."""
        if self.keyway_width and self.keyway_depth:
            return self.keyway_width, self.keyway_depth
        if not self.keyway or not self.bore:
            return None
        return next(
            (width, depth) for shaft, width, depth in STANDARD_KEYWAYS if self.bore <= shaft
        )

    @property
    def flat_size(self) -> float | None:
        """A D-shaft's size across its flat, given or usual."""
        return self.flat or (
            USUAL_FLAT * self.bore if self.bore and self.bore_shape == "d" else None
        )

    @property
    def is_keyed(self) -> bool:
        """Whether the bore fits its shaft at certain angles only."""
        return bool(self.keyway_size() or self.flat or self.bore_shape != "round")

    @property
    def screw_angle(self) -> float:
        """In degrees: where the set screw's hole points, whether that is given or not."""
        return self.bore_angle if self.set_screw_angle is None else self.set_screw_angle

    def least_wall(self, module: float) -> float:
        return self.wall or module

    def central_reach(self) -> float:
        """How far from the axis the bore, the hub and a given bolt circle go."""
        radius = ((self.bore or 0) + self.bore_allowance) / 2
        width, depth = self.keyway_size() or (0, 0)
        corner = {"hex": 2 / math.sqrt(3), "square": math.sqrt(2)}.get(self.bore_shape, 1)
        bolts = (self.bolt_circle + (self.bolt_diameter or 0)) / 2 if self.bolt_circle else 0
        return max(
            math.hypot(radius * corner + depth, width / 2), (self.hub_diameter or 0) / 2, bolts
        )

    def resized_bore(self, bore: float) -> dict[str, Any]:
        """Another bore, with a flat or a keyway of the user's own size kept in proportion."""
        scaled = ("bore", "flat", "keyway_width", "keyway_depth")
        factor = bore / (self.bore or 1)
        return {
            name: float(f"{value * factor:.5g}")
            for name, value in self.given().items()
            if name in scaled
        }

    def without(self, name: str) -> dict[str, None]:
        """The change that removes a key, and every key that needs it."""
        gone = [name]
        for each in gone:
            gone += [
                other
                for other in NEEDS.get(each, ())
                if other in self.given() and other not in gone
            ]
        return dict.fromkeys(gone)

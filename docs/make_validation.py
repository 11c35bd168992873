"""Write docs/validation.md: what the papers print, beside what gearcad computes from samples/.

python docs/make_validation.py
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

from gearcad.design.read import load_design
from gearcad.mechanism.build import build_mechanism
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.plan import plan_stages
from gearcad.pitch.blends import timed_arc
from gearcad.pitch.pair import PitchPair
from gearcad.report.json_view import report_of
from tests.service import finite_elements, iso_example

DOCS = Path(__file__).parent
SAMPLES = DOCS.parent / "samples"
PAGE = DOCS / "validation.md"

FLANK = {
    80.5: (1.13698, 3.14385, 5.35782),
    76.5: (1.66847, 3.23707, 5.10585),
    72.5: (2.11100, 3.23691, 4.67954),
}
"""The face gear paper's Table 1: at each radius, y for z = 3, 0 and −3."""
BLENDS = {
    "two": ("0.0768", "−4.6866", "20.0755", "0.4783"),
    "three": ("0.0761", "−2.3597", "10.9659", "0.5219"),
}
PUMP_BY_COEFFICIENT = {
    1.0: (156.8, 31.4, 3875),
    1.1: (155.0, 32.3, 3892),
    1.2: (150.3, 33.7, 3916),
    1.3: (148.2, 36.9, 3947),
    1.4: (146.9, 40.1, 3989),
}
PUMP_BY_DEPTH = {
    0.13: (156.6, 31.6, 3949),
    0.15: (156.9, 31.4, 3890),
    0.17: (157.3, 30.9, 3717),
    0.21: (158.2, 30.1, 3491),
}
HEADS = ("Figure", "Printed", "Computed", "Sample")


def built(sample: str, changes: dict[str, Any] | None = None) -> Mechanism:
    return build_mechanism(load_design(SAMPLES / f"{sample}.toml", changes), advise=False)


def link(sample: str) -> str:
    return f"[{sample.partition('/')[2]}](../samples/{sample}.toml)"


def number(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, ["---"] * len(heads), *rows))


def lemniscate() -> str:
    examples = (
        ("External at distance 5: swing (rad)", "1.3846", "distance"),
        ("Internal at distance 3: swing (rad)", "0.5650", "distance-internal"),
        ("External, swing 70°: distance", "5.3020", "swing"),
        ("Internal, swing 40°: distance", "1.9315", "swing-internal"),
        ("Closed, 5 lobes against 5: distance", "5.2645", "closed"),
        ("Closed, 5 lobes inside 10: distance", "2.55", "closed-internal"),
    )
    rows = []
    for figure, printed, name in examples:
        report = report_of(built(sample := f"papers/lemniscate-{name}"))
        is_swing = name.startswith("distance")
        value = math.radians(report["driven_swing"]) if is_swing else report["center_distance"]
        rows.append((figure, printed, number(value, 6), link(sample)))
    return f"""\
## Lemniscate curves

Zhang, Chen and Li, *Synthesis of the pitch curve design for noncircular gear based on Bernoulli's
lemniscate* (2022), Tables 2 and 5. In all of them a = 3, and the open arc runs from 10° to 80°.

{table(HEADS, rows)}

- Three of the distances differ by about 0.0002, which is more than their rounding.
- The paper's r″ is wrong, and its equations for the "ratio" are the ratio's integrals. gearcad
  uses neither.
- With teeth, the whole arc locks near its ends ({link("papers/lemniscate-whole-arc-jams")}).
  From 20° to 70° it runs.
- At the closed curves' corners the two pitch curves cross each other. A blend removes that."""


def reshaping() -> str:
    rows = []
    for word, printed in BLENDS.items():
        mechanism = built(sample := f"papers/reshaping-{word}-lobes")
        half_width = math.radians(report_of(mechanism)["corners"][0]["half_width"])
        arc = timed_arc(plan_stages(mechanism.design)[0].curve.polar, 0.0, half_width)
        names = ("half-width (rad)", "A", "B", "μ at the ends (rad)")
        values = (half_width, arc.a, arc.b, abs(arc.first_obliquity))
        for name, text, value in zip(names, printed, values, strict=True):
            rows.append(
                (f"{word.capitalize()} lobes: {name}", text, number(value, 5), link(sample))
            )
    for method, exact in (("energy", "18"), ("inertia", "14.4")):
        corner = report_of(built(sample := f"papers/reshaping-{method}"))["corners"][0]
        figure = f"Least {method} on five lemniscate lobes: half-width (°)"
        rows.append(
            (figure, f"none; exactly {exact}", number(corner["half_width"], 5), link(sample))
        )
    return f"""\
## Reshaped corners

Zhang, Chen and Li, *Reshaping of the pitch curve with convex points driven by rotation time
constraint for N-lobed noncircular gear* (2022), equations 31 and 32. A blend is r² = A·sec μ + B.

{table(HEADS, rows)}

- The paper does not print its prescribed time. Both blends have ω·T = 0.16, the input here.
- The curves of least energy and least inertia bend away from the axis. They fit concave corners,
  and have no solution at the paper's own convex ones.
- The printed blends are too tight for teeth of ordinary size, so the toothed samples use `auto`."""


def pascal() -> str:
    mechanism, plain = built("papers/pascal"), built("papers/pascal-undenatured")
    curve = mechanism.meshes[0].pair.polar
    last_join = math.radians(report_of(mechanism)["corners_kept"][-1]["angle"])
    third = curve.lobe_angle / 3 / (curve.lobe_angle - last_join)
    at_printed = PitchPair(curve, mechanism.meshes[0].pair.rolling, 5, 62.18).advance(
        np.array(5 * curve.lobe_angle)
    )
    rows = [
        ("Third coefficient", "0.897", number(third, 6), link("papers/pascal")),
        (
            "Centre distance",
            "62.18",
            number(mechanism.meshes[0].pair.rolling_distance, 6),
            link("papers/pascal"),
        ),
        (
            "The same without segments",
            "",
            number(plain.meshes[0].pair.rolling_distance, 6),
            link("papers/pascal-undenatured"),
        ),
    ]
    return f"""\
## Denatured Pascal curves

Zhao, Chen and Xu, *Advanced design strategies and applications for enhanced higher-order
multisegment denatured Pascal curve gears* (2025), Fig. 6: b = 5, l = 23, 3 lobes against 5, and
coefficients 0.95 and 1.2.

{table(HEADS, rows)}

- The printed distance belongs to the curve without segments. With them, it would leave the mate
  {number(math.degrees(at_printed) - 360, 1)}° too long to close.
- With three or more segments the curve has corners at their joins. The paper does not
  mention them."""


def _pump_rows(
    sample: str, printed: dict[float, tuple[float, float, int]], changes: Sequence[dict[str, Any]]
) -> Iterator[list[str]]:
    for (label, theirs), change in zip(printed.items(), changes, strict=True):
        pump = report_of(built(sample, change))["pump"]
        ours = pump["pulsation"], pump["pulsation_double"], pump["displacement"]
        yield [str(label), *(f"{a} / {number(b, 1)}" for a, b in zip(theirs, ours, strict=True))]


def pump() -> str:
    figures, sample = report_of(built("pump/paper"))["pump"], link("pump/paper")
    displacement = number(figures["displacement"], 1)
    rows = [
        ("Pulsation, one pump (%)", "155.1", number(figures["pulsation"], 1), sample),
        ("Pulsation, two pumps (%)", "32.1", number(figures["pulsation_double"], 1), sample),
        ("Displacement in the text (mL)", "3852", displacement, sample),
        ("Displacement from Table 5 (mL)", "890", displacement, sample),
    ]
    heads = ("One pump (%)", "Two pumps (%)", "Displacement (mL)")
    coefficients = [{"curve.segments": [m, "auto"]} for m in PUMP_BY_COEFFICIENT]
    depths = [{"curve.b": 28 * share} for share in PUMP_BY_DEPTH]
    by_coefficient = _pump_rows("pump/table-2", PUMP_BY_COEFFICIENT, coefficients)
    by_depth = _pump_rows("pump/table-4", PUMP_BY_DEPTH, depths)
    return f"""\
## Differential vane pump

The same paper's pump: b = 9, l = 62, coefficients 1.08, 0.93 and 1; R = 90, r = 20 and h = 50.

{table(HEADS, rows)}

The text's displacement is over four times that of the paper's own test table (105.02 L in 118
turns). The computed one agrees with the table.

Its Table 2, printed / computed, from {link("pump/table-2")}:

{table(("First coefficient", *heads), by_coefficient)}

Its Table 4, printed / computed, from {link("pump/table-4")}:

{table(("b/l", *heads), by_depth)}

The pulsations follow the printed trends. The displacement does not: denaturing leaves it unchanged,
and it rises with b/l. Table 3 gives no coefficients, and Table 1 no curves, so neither is
compared."""


def flank_points(mechanism: Mechanism) -> Iterator[tuple[float, int, float, float]]:
    """Radius, z, the printed y and the computed y, on the anticlockwise flank in the valley."""
    gear = mechanism.members[-1].toothing.teeth
    lap = math.tau / gear.envelope.spacing.repeats  # That tooth is the last of its run.
    for radius, printed in FLANK.items():
        flanks = gear.flanks(np.array([radius]))
        top = gear.sections(np.array([radius])).top[0]
        for z, theirs in zip((3, 0, -3), printed, strict=True):
            share = brentq(lambda s, z=z, a=flanks, top=top: a.at(s * top).z[-1] - z, 0, 1)
            yield radius, z, theirs, radius * math.sin(flanks.at(share * top).angle[-1] - lap)


def face() -> str:
    mechanism = built("face/paper-jams")
    rows = [
        (str(radius), number(z, 0), number(theirs, 5), number(ours, 3), number(ours - theirs, 3))
        for radius, z, theirs, ours in flank_points(mechanism)
    ]
    figures, verdict = report_of(mechanism)["face"], mechanism.verdict
    return f"""\
## Curved face gear

Lin, Zeng, Zhao and Cao, *Numerical calculation of tooth profile of a non-circular curved face
gear*, Table 1: points on one flank, cut by a 12-tooth shaper. The paper omits its pinion. Here it
is an ellipse of order 2 with e = 0.1 and 18 teeth of module 4, against 4 lobes, with a face tooth
centred in the valley; the pitch radius is then {number(figures["pitch_radius"], 4)} mm. The
differences include that choice, and nothing was tuned to reduce them.

{table(("Radius", "z", "Printed y", "Computed y", "Difference"), rows)}

- The table's last z is printed as 3, and must be −3.
- The pitch radius is an integral over one lobe; the paper prints the limits 0 to 2π. Its
  equation 14 has a stray n₁ in the denominator.
- **As a pair, this gear's verdict is `{verdict}`.** The shaper is more sharply curved than
  the pinion, so the teeth stay too thick away from the pitch cylinder. The default cutter, which
  is the pinion's own envelope, gives a pair that runs: compare
  {link("face/paper-jams")} with {link("face/paper-conjugate")}."""


def strength() -> str:
    report = report_of(build_mechanism(load_design(iso_example.design()), advise=False))
    nominal = number(report["strength"]["nominal_contact_stress"], 1)
    rows = [
        (
            name,
            str(tooth),
            "convex" if is_convex else "hollow",
            number(rated, 0),
            number(modelled, 0),
        )
        for name in finite_elements.CASES
        for tooth, is_convex, rated, modelled in finite_elements.compared(name)
    ]
    return f"""\
## Strength

Example 1 of ISO/TR 6336-30 has a nominal contact stress of {iso_example.PUBLISHED["σ_H0"]} MPa.
Built as a design and rated from its finished teeth, it has {nominal} MPa.

Root stresses in MPa are compared with a finite-element model of the finished outline, made with
scikit-fem: quadratic triangles in plane stress, 1/30 module long at the surface. The tooth carries
5 Nm on a width of 10 mm, at the highest point at which it is alone in contact.

{table(("Driver", "Tooth", "Pitch curve", "Rated", "Finite elements"), rows)}

Where the pitch curve is convex, the two agree within 8%. In a hollow the rating is up to
30% higher, since it then takes the standard's section for rings if that is the worse."""


def page() -> str:
    opening = """\
# Validation

What the papers print, beside what gearcad computes. Lengths are in millimetres. Where the two
differ, the note below the table says why. `python docs/make_validation.py` writes this page, and a
test fails if it is out of date. The [gallery](gallery.md) shows every sample."""
    return (
        "\n\n".join([opening, lemniscate(), reshaping(), pascal(), pump(), face(), strength()])
        + "\n"
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")

"""Random designs of the kind that a person might ask for. A seed always gives the same one."""

import math
import random
from typing import Any

import numpy as np

Tables = dict[str, Any]
FAMILIES = (
    "circle", "ellipse", "eccentric", "pascal", "lemniscate", "fourier",
    "formula", "motion", "ratio", "table", "outline",
)  # fmt: skip
_MODULES = (0.1, 0.2, 0.3, 0.5, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 8, 12, 20)


def random_design(seed: int) -> Tables:
    dice = random.Random(seed)
    family = FAMILIES[seed % len(FAMILIES)]
    mate = dice.choices(["external", "internal", "rack", "face"], [60, 20, 11, 9])[0]
    can_open = mate != "face" and family in ("lemniscate", "formula", "motion", "ratio")
    is_open = can_open and dice.random() < 0.35
    lobes = (
        1 if is_open else dice.choice([5, 6, 8] if family == "lemniscate" else [1, 1, 2, 2, 3, 4])
    )
    mate_lobes = {
        "external": dice.choice([lobes, lobes, lobes, lobes + 1, 2 * lobes, max(lobes - 1, 1)]),
        "internal": lobes * dice.choice([2, 2, 3]) + dice.choice([0, 0, 1]),
        "rack": lobes,
        "face": lobes * dice.choice([2, 3]),
    }[mate]
    step = 1 if is_open else lobes // math.gcd(lobes, mate_lobes)
    most = 60 if mate == "face" else 100 if is_open else 300
    fewest = dice.choice([6, 14, 14, 12 * lobes])
    count = step * math.ceil(
        math.exp(dice.uniform(math.log(fewest), math.log(max(most, fewest)))) / step
    )
    module = dice.choice(_MODULES)
    mean_ratio = lobes / mate_lobes if mate != "rack" else 30
    design: Tables = {
        "curve": _curve(dice, family, lobes, is_open, mean_ratio),
        "mate": {"type": mate},
        "teeth": {"count": count, "module": module},
    }
    if not is_open:
        design["mate"]["lobes"] = mate_lobes
    elif mate != "rack" and family in ("lemniscate", "formula"):
        span = design["curve"].get("span") or design["curve"]["end"] - design["curve"]["start"]
        design["mate"]["swing"] = round(span * mean_ratio * dice.uniform(0.8, 1.1), 1)
    _add_tooth_options(dice, design, module)
    if dice.random() < 0.5:
        _add_bodies(dice, design, module * count / 2, module)
    return design


def _curve(
    dice: random.Random, family: str, lobes: int, is_open: bool, mean: float
) -> dict[str, Any]:
    # A curve turns concave at about 1 on this scale.
    depth = dice.choice([0.2, 0.5, 0.8, 1.2, 2, 3]) * dice.uniform(0.7, 1.1)
    swing = round(min(depth / (lobes**2 + 1), 0.55), 4)
    second = round(swing * dice.uniform(-0.2, 0.2), 4)
    t = np.linspace(0, 2 * np.pi, 48 * lobes, endpoint=False)
    radius = 40 * (1 + swing * np.cos(lobes * t) + second * np.sin(2 * lobes * t))
    points = radius * np.exp(1j * t)
    start = dice.randint(18, 35)
    formulas = [
        f"40*(1 + {swing}*cos({lobes}*t))",
        f"40*exp({swing}*sin({lobes}*t))",
        f"40*(1 - {swing}*sin({lobes}*t/2))",
        f"40*(1 + {swing}*min(cos({lobes}*t), 0.6))",
    ]
    ratio = f"{mean!r}*(1 + {swing}*cos({lobes}*t) + {second}*sin({2 * lobes}*t))"
    by_family: Tables = {
        "circle": {"radius": 40},
        "ellipse": {"semi_major": 40, "eccentricity": swing},
        "eccentric": {"radius": 40, "offset": 40 * swing},
        "pascal": {"b": 40 * swing, "l": 40},
        "lemniscate": {"a": 60}
        | ({"start": start, "end": dice.randint(55, 72)} if is_open else {}),
        "fourier": {"mean": 40, "cos": [40 * swing, 40 * second], "sin": [0, 20 * second]},
        "formula": {"radius": dice.choice(formulas)},
        "motion": {"driven_angle": f"{mean!r}*(t - {swing / lobes:.5f}*sin({lobes}*t))"},
        "ratio": {"speed_ratio": ratio},
        "table": {"points": np.c_[points.real, points.imag].round(6).tolist(), "columns": "x/y"},
        "outline": {"path": _bezier_path(points)},
    }
    keys = by_family[family]
    if is_open and family != "lemniscate":
        keys["span"] = dice.choice([45, 60, 90, 120, 180, 240])
    elif not is_open and family not in ("motion", "ratio"):
        keys["lobes"] = lobes
    if not is_open and family in ("pascal", "ellipse", "eccentric") and dice.random() < 0.3:
        keys["segments"] = [
            round(dice.uniform(0.85, 1.2), 2) for _ in range(dice.choice([1, 2]))
        ] + ["auto"]
    return {"type": family, **keys}


def _bezier_path(points: Any) -> str:
    handles = (np.roll(points, -1) - np.roll(points, 1)) / 6
    controls = np.c_[points + handles, np.roll(points - handles, -1), np.roll(points, -1)]
    spans = ("C" + " ".join(f"{p.real:.9f},{p.imag:.9f}" for p in row) for row in controls)
    return f"M{points[0].real:.9f},{points[0].imag:.9f}{''.join(spans)}Z"


def _add_tooth_options(dice: random.Random, design: Tables, module: float) -> None:
    teeth = design["teeth"]
    options = {
        "backlash": (0.5, round(module * dice.choice([0, 0.02, 0.05, 0.1, 0.2]), 4)),
        "pressure_angle": (0.25, dice.choice([14.5, 17.5, 22.5, 25])),
        "shift": (0.2, round(dice.uniform(-0.3, 0.4), 2)),
        "phase": (0.3, dice.choice([0.25, 0.5, round(dice.random(), 2)])),
    }
    teeth |= {name: value for name, (chance, value) in options.items() if dice.random() < chance}
    if dice.random() < 0.1:
        teeth |= {"addendum": 0.8, "dedendum": 1.0}
    if design["mate"]["type"] != "face" and teeth["count"] <= 120 and dice.random() < 0.15:
        teeth |= {
            "helix_angle": dice.choice([-25, 10, 15, 20, 30]),
            "herringbone": dice.random() < 0.3,
        }
    cutters: list[dict[str, Any]] = [
        {},
        {"type": "hob"},
        {"type": "shaper", "teeth": dice.choice([14, 18, 24, 40])},
    ]
    design["cutter"] = dice.choices(cutters, [76, 12 * (design["mate"]["type"] == "external"), 15])[
        0
    ]
    if dice.random() < 0.15:
        design["cutter"]["tip_radius"] = dice.choice([0, 0.15, 0.25])
    if dice.random() < 0.15:
        design["output"] = {"kerf": round(0.1 * module, 3)}


def _add_bodies(dice: random.Random, design: Tables, size: float, module: float) -> None:
    bore = float(f"{size * dice.uniform(0.12, 0.3):.2g}")
    on_shaft: list[dict[str, Any]] = [
        {},
        {"keyway": True} if 6 <= bore <= 230 else {},
        {"flat": round(0.9 * bore, 4)},
        {"bore_shape": dice.choice(["hex", "square"]), "bore_angle": 15},
        {
            "hub_diameter": round(1.4 * bore + 2.5 * module, 3),
            "hub_length": bore,
            "set_screw": bore / 4,
        },
    ]
    extras = {"mark": True, "label": "G-17", "density": 7.85, "balance": True, "lightening": 3}
    for name in ("driver", "driven"):
        kind = design["mate"]["type"] if name == "driven" else "external"
        body = {key: value for key, value in extras.items() if dice.random() < 0.2}
        if kind in ("internal", "rack"):
            body = {
                key: value for key, value in body.items() if key not in ("balance", "lightening")
            }
            body |= dice.choice(
                [{}, {"bolts": dice.choice([2, 3, 4]), "bolt_diameter": 2 * module}]
            )
        else:
            body |= {"bore": bore, **dice.choice(on_shaft)}
        design[name] = body
    design["driver"]["width"] = round(module * dice.choice([3, 5, 8]), 3)

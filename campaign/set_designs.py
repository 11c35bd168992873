"""Random planetary sets: round, lobed on a carrier, and floating, over many lobe counts."""

import random

from campaign.designs import Tables


def random_set(seed: int) -> Tables:
    """A seed always gives the same one. Many have counts with which no ring closes or runs."""
    dice = random.Random(f"set {seed}")
    module = dice.choice([0.5, 1, 1.5, 3])
    design = dice.choice([_round, _carried, _carried, _floating, _floating])(dice)
    table, teeth = design["planetary"], design["teeth"]
    floats = table.get("type") == "floating"
    table["held"] = dice.choice(["ring", "ring", "sun", *["carrier"] * (not floats)])
    options = {
        "backlash": (0.5, module * dice.choice([0, 0.03, 0.1])),
        "pressure_angle": (0.3, dice.choice([17.5, 25])),
        "shift": (0.2, round(dice.uniform(-0.25, 0.25), 2)),
        "phase": (0.3, round(dice.random(), 2)),
        "helix_angle": (0.06, dice.choice([-20, 15])),
    }
    teeth |= {name: value for name, (chance, value) in options.items() if dice.random() < chance}
    teeth["module"] = module
    if dice.random() < 0.25:
        table["planets"] = dice.randint(2, 7)
    if not floats:
        design["driven"] = {"bore": 2 * module, "bore_allowance": 0.05 * module}
        table |= {"input": "carrier"} if table["held"] != "carrier" and dice.random() < 0.2 else {}
    design["driver"] = {"width": 4 * module, "mark": dice.random() < 0.3}
    return design


def _round(dice: random.Random) -> Tables:
    kind = dice.choice(["carrier", "carrier", "floating"])
    table = {"type": kind, "planet_teeth": dice.randint(11, 30)}
    return {"teeth": {"count": dice.randint(12, 45)}, "planetary": table}


def _carried(dice: random.Random) -> Tables:
    sun, planet = dice.randint(1, 6), dice.choice([1, 1, 1, 2, 3])
    ring = sun + 2 * planet + dice.choice([-1, 0, 1, 1, 1, 1, 2])
    curve, solve = _curve(dice, sun)
    table = {"type": "carrier", "planet_lobes": planet, "ring_lobes": ring, "solve": solve}
    return {"curve": curve, "teeth": {"count": sun * dice.randint(24, 40)}, "planetary": table}


def _floating(dice: random.Random) -> Tables:
    sun, more, a_lobe = dice.randint(1, 7), dice.choice([1, 2, 2, 2, 3]), dice.randint(10, 24)
    planet = max(round(more * a_lobe / 2) + dice.choice([0, -1, -1, -1, -2]), 6)
    curve, solve = _curve(dice, sun)
    table = {"type": "floating", "planet_teeth": planet, "ring_lobes": sun + more, "solve": solve}
    count = sun * a_lobe + dice.choice([0, 0, 0, 1, sun // 2])
    return {"curve": curve, "teeth": {"count": count}, "planetary": table}


def _curve(dice: random.Random, lobes: int) -> tuple[Tables, str | None]:
    """A family, and what to solve it for. Without that, the refusal must give the value."""
    swing = round(0.3 / lobes, 3)
    choices: list[tuple[Tables, str]] = [
        ({"type": "ellipse", "semi_major": 30, "eccentricity": swing}, "eccentricity"),
        ({"type": "ellipse", "semi_major": 30, "eccentricity": swing}, "eccentricity"),
        ({"type": "eccentric", "radius": 30, "offset": 30 * swing}, "offset"),
        ({"type": "pascal", "l": 30, "b": 30 * swing}, "b"),
        ({"type": "fourier", "mean": 30, "cos": [30 * swing], "sin": [0, 3 * swing]}, "cos.0"),
        ({"type": "formula", "radius": f"30*exp({swing}*sin({lobes}*t))"}, "depth"),
    ]
    curve, solve = dice.choice(choices)
    return curve | {"lobes": lobes}, solve if dice.random() < 0.8 else None

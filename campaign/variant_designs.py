"""Random pairs of the kinds that the plain draw leaves out: bevel, stepped, and with programs."""

import math
import random
from itertools import count

from campaign.designs import Tables, random_design

_MOST_TEETH = 70
"""Their files take long to judge, and size is tried by the plain draw."""


def random_bevel(seed: int) -> Tables:
    """An external pair's law and bodies, on shafts at any angle. Some cones cannot exist."""
    dice = random.Random(f"bevel {seed}")
    design = _straight_pair(dice, "external")
    design["mate"] |= {"type": "bevel", "shaft_angle": dice.choice([90, 90, dice.randint(10, 125)])}
    design["cutter"] = {key: each for key, each in design["cutter"].items() if key == "tip_radius"}
    design.pop("output", None)
    return design


def random_stepped(seed: int) -> Tables:
    """Spirals and ramps of one to three lobes, each closed by a step."""
    dice = random.Random(f"steps {seed}")
    lobes, rise = dice.choice([1, 1, 2, 3]), dice.uniform(0.25, 1.1)
    rate = round(rise * lobes / math.tau / math.sqrt(lobes), 4)
    radius = dice.choice([f"20*exp({rate}*t)", f"20*(1 + {rate}*t)"])
    module = dice.choice([0.5, 1, 2, 4])
    return {
        "curve": {"type": "formula", "radius": radius, "lobes": lobes, "steps": True},
        "mate": {"lobes": lobes * dice.choice([1, 1, 2])},
        "teeth": {
            "count": lobes * dice.randint(14 + 12 // lobes, 14 + 36 // lobes),
            "module": module,
            "backlash": module * dice.choice([0.03, 0.05, 0.1]),
        },
    }


def random_program(seed: int) -> Tables:
    """A flat pair that is to be milled, hobbed, shaped, or cut by a laser or a wire."""
    dice = random.Random(f"program {seed}")
    design = _straight_pair(dice, "external", "internal", "rack")
    process = dice.choice(["mill", "laser", "wire", "hob", "shaper"])
    module = design["teeth"]["module"]
    if process in ("hob", "shaper"):
        design["machine"] = {"process": process, "step_down": 9 * module}
        design.pop("output", None)
        if process == "shaper":
            design["cutter"] |= {"type": "shaper", "teeth": dice.choice([14, 18, 24])}
        return design
    tool = "end_mill" if process == "mill" else "kerf"
    size = module * (dice.uniform(0.3, 0.8) if process == "mill" else dice.uniform(0.05, 0.25))
    design["machine"] = {"process": process} | ({"step_down": 9 * module} if tool != "kerf" else {})
    design["output"] = {tool: round(size, 3)}
    return design


def _straight_pair(dice: random.Random, *mates: str) -> Tables:
    draws = map(random_design, count(dice.randrange(10**9)))
    return next(
        each
        for each in draws
        if each["mate"]["type"] in mates
        and each["teeth"]["count"] <= _MOST_TEETH
        and "helix_angle" not in each["teeth"]
    )

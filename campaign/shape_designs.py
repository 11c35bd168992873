"""Random silhouettes to fit: blobs, polygons, stars, and animals that no axis sees whole."""

import cmath
import math
import random
from typing import Any

import numpy as np
import shapely

from campaign.designs import Tables


def random_shape(seed: int) -> Tables:
    """A design that asks for a fit. A seed always gives the same one, and the kinds take turns."""
    dice = random.Random(f"shape {seed}")
    outline = (_blob, _polygon, _star, _animal)[seed % 4](dice)
    place = complex(dice.uniform(-100, 100), dice.uniform(-100, 100))
    points = outline * cmath.rect(dice.uniform(25, 60), dice.uniform(0, math.tau)) + place
    rows = np.c_[points.real, points.imag].round(2).tolist()[:: dice.choice([1, -1])]
    design: Tables = {
        "curve": {"type": "table", "columns": "x/y", "join": "lines", "fit": True, "points": rows},
        "teeth": {"count": dice.randint(45, 90), "backlash": 0.06},
    }
    if dice.random() < 0.3:
        design |= {"driver": {"bore": 6}, "driven": {"bore": 6}}
    if dice.random() < 0.25:
        design["curve"]["favor"] = dice.choice(["contact", "likeness"])
    return design


def _blob(dice: random.Random) -> Any:
    t = np.linspace(0, math.tau, 150, endpoint=False)
    waves = (
        dice.uniform(0, 0.45 / k**0.7) * np.cos(k * t + dice.uniform(0, 7)) for k in range(2, 8)
    )
    return np.exp(sum(waves) + 1j * t)


def _polygon(dice: random.Random) -> Any:
    count = dice.randint(3, 9)
    angles = [(k + dice.uniform(-0.3, 0.3)) * math.tau / count for k in range(count)]
    return np.array([cmath.rect(dice.uniform(0.55, 1.3), angle) for angle in angles])


def _star(dice: random.Random) -> Any:
    count, inner, twist = dice.randint(3, 8), dice.uniform(0.4, 0.8), dice.choice([0, 0.35])
    k = np.arange(2 * count)
    return np.where(k % 2, inner, 1.2) * np.exp(1j * (k + twist * (k % 2)) * math.pi / count)


def _animal(dice: random.Random) -> Any:
    """A body, with a few limbs that bend."""
    parts = [shapely.LineString([(-0.45, 0), (0.45, 0)]).buffer(dice.uniform(0.45, 0.65))]
    for _ in range(dice.randint(3, 6)):
        hip = complex(dice.uniform(-0.6, 0.6), 0)
        knee = hip + cmath.rect(dice.uniform(0.6, 0.95), dice.uniform(0, math.tau))
        foot = knee + (knee - hip) * cmath.rect(dice.uniform(0.2, 0.6), dice.uniform(-1.3, 1.3))
        limb = shapely.LineString([(each.real, each.imag) for each in (hip, knee, foot)])
        parts.append(limb.buffer(dice.uniform(0.07, 0.26), quad_segs=4))
    return shapely.get_coordinates(shapely.union_all(parts).exterior)[:-1] @ [1, 1j]

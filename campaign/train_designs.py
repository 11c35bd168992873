"""Random gear trains: idlers, branches and compound stages, with every kind of last mate."""

import random

from campaign.designs import Tables


def random_train(seed: int) -> Tables:
    """Of two to five stages. A seed always gives the same one."""
    dice = random.Random(f"train {seed}")
    module, lobes = dice.choice([0.5, 1, 1.5, 2, 4]), dice.choice([1, 1, 2, 2, 3])
    design: Tables = {
        "curve": _curve(dice, lobes),
        "mate": {"lobes": dice.choice([lobes, lobes, lobes + 1])},
        "teeth": {"count": _count(dice, lobes), "module": module, **_tooth_options(dice, module)},
        "stage": [],
    }
    gears = {"driver": lobes, "driven": design["mate"]["lobes"]}
    if dice.random() < 0.12:
        swing = round(dice.uniform(0.2, 0.7), 2)
        law = f"1 + {swing}*cos({lobes}*t) + {swing / 5:.3f}*sin({2 * lobes}*t)"
        design |= {"curve": {"type": "ratio", "speed_ratio": law, "stages": 2}, "mate": {}}
        gears = dict.fromkeys(["driver", "driven", "driver2", "driven2"], lobes)
    first = len(gears) // 2 + 1
    for number in range(first, first + dice.choice([1, 1, 2, 2, 3])):
        design["stage"].append(_stage(dice, gears, number, "helix_angle" in design["teeth"]))
    body = {"width": module * dice.choice([3, 5])}
    if dice.random() < 0.6:
        body |= {"bore": 4 * module, **dice.choice([{}, {"flat": 3.6 * module}, {"mark": True}])}
    design |= {"driver": body, "driven": dict(body)}
    if dice.random() < 0.2:
        design["trace"] = {"point": [10 * module, 0], "held": dice.choice(["frame", "driver"])}
    if dice.random() < 0.2:
        design["load"] = {"torque": 2}
    return design


def _stage(dice: random.Random, gears: dict[str, int], number: int, is_helical: bool) -> Tables:
    """Adds to ``gears`` the lobes of each new gear that can drive a further one."""
    source = list(gears)[-1] if dice.random() < 0.7 else dice.choice(list(gears))
    stage: Tables = {"from": source, "direction": dice.choice([0, dice.randint(-180, 180)])}
    lobes, is_keyed = gears[source], dice.random() < 0.5
    kind = dice.choices(["external", "internal", "rack", "face"], [76, 8 * is_keyed, 10, 6])[0]
    kind = "rack" if kind == "face" and is_helical and not is_keyed else kind
    if is_keyed:
        gears[f"driver{number}"] = lobes = dice.choice([1, 2, 2, 3])
        stage["curve"], stage["teeth"] = _curve(dice, lobes), {"count": _count(dice, lobes)}
        stage["phase"] = dice.choice([0, dice.randint(0, 359)])
        if dice.random() < 0.5:
            stage["teeth"]["module"] = False
    more = {"external": dice.choice([1, 1, 2]), "internal": 3, "rack": 1, "face": 2}[kind]
    stage["mate"] = {"type": kind, "lobes": more * lobes}
    if kind == "external":
        gears[f"driven{number}"] = more * lobes
    return stage


def _curve(dice: random.Random, lobes: int) -> Tables:
    # A curve turns concave at about 1 on this scale.
    swing = round(min(dice.choice([0.2, 0.5, 0.9, 1.4]) / (lobes**2 + 1), 0.4), 3)
    curves: list[Tables] = [
        {"type": "circle", "radius": 30},
        {"type": "ellipse", "semi_major": 30, "eccentricity": swing},
        {"type": "eccentric", "radius": 30, "offset": 30 * swing},
        {"type": "fourier", "mean": 30, "cos": [30 * swing], "sin": [0, 4 * swing]},
    ]
    return {**dice.choice(curves), "lobes": lobes}


def _count(dice: random.Random, lobes: int) -> int:
    return lobes * dice.randint(max(18 // lobes, 11), 40 // lobes + 6)


def _tooth_options(dice: random.Random, module: float) -> Tables:
    options = {
        "backlash": (0.5, module * dice.choice([0, 0.03, 0.1])),
        "pressure_angle": (0.2, dice.choice([17.5, 25])),
        "shift": (0.25, round(dice.uniform(-0.25, 0.3), 2)),
        "phase": (0.3, round(dice.random(), 2)),
        "helix_angle": (0.15, dice.choice([-20, 15])),
    }
    return {name: value for name, (chance, value) in options.items() if dice.random() < chance}

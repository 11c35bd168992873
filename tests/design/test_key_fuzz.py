"""Whatever values in their ranges the keys have, a build ends in gears or in a `DesignError`."""

import json
import os
import random

import pytest

from gearcad.design.keys import Choice, Count, Flag, ListOf, Number, entries
from gearcad.design.paths import changed
from gearcad.design.read import load_design
from gearcad.errors import DesignError
from gearcad.mechanism.build import build_mechanism
from gearcad.report.json_view import report_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROUNDS = int(os.environ.get("GEARCAD_FUZZ_ROUNDS", "12"))
OVAL = {"type": "ellipse", "semi_major": 20, "eccentricity": 0.1, "lobes": 2}
PAIR = {"curve": OVAL, "teeth": {"count": 18}}
ROUND = {"type": "circle", "radius": 15}
SERVICE = {"tolerances": {"process": "wire"}, "load": {"torque": 2, "friction": 0.1}}
BASES = {
    "train": (PAIR | {"stage": [{"curve": ROUND}], "trace": {"point": [9, 0]}}, "stage trace"),
    "set": (
        {"curve": ROUND, "teeth": {"count": 18}, "planetary": {"planet_teeth": 18}},
        "planetary ring carrier teeth",
    ),
    "bevel": (PAIR | {"mate": {"type": "bevel"}}, "mate teeth driver cutter curve"),
    "steps": (
        {**PAIR, "curve": {"type": "formula", "radius": "16+t", "steps": True}},
        "curve teeth mate",
    ),
    "polygon": (
        {**PAIR, "curve": {"type": "polygon", "sides": 6, "radius": 20}},
        "curve.s curve.r curve.c corners",
    ),
    "service": (PAIR | SERVICE, "tolerances load material"),
}
MOST_COUNTED = 150
"""Greater counts are only slower."""


def awkward(key, rng):
    if isinstance(key, Flag):
        return rng.random() < 0.7
    if isinstance(key, Choice):
        return rng.choice(key.options)
    if isinstance(key, ListOf):
        return [awkward(key.item, rng) for _ in range(max(key.shortest, rng.randrange(4)))]
    if isinstance(key, Count):
        return rng.choice([key.low, key.low + 1, min(key.high, MOST_COUNTED), key.example or 3])
    if isinstance(key, Number):
        near = [(key.example or 1) * rng.choice([1e-3, 0.2, 1, 5, 100]), 0, 1e-9, -1]
        return min(max(rng.choice([key.low, key.high, *near]), key.low), key.high)
    return rng.choice([key.example or "driver", "sun", "", "\N{DEGREE SIGN}"])


def variants(name, rounds):
    base, tables = BASES[name]
    keys = {
        f"{table}.{each}": entry.key
        for table, kind in load_design(base).table_kinds().items()
        for each, entry in entries(kind).items()
    }
    paths, rng = (
        [path for path in keys if path.startswith(tuple(tables.split()))],
        random.Random(name),
    )
    for _ in range(rounds):
        yield {path: awkward(keys[path], rng) for path in rng.sample(paths, rng.choice([1, 1, 2]))}


def outcome(name, changes):
    try:
        mechanism = build_mechanism(load_design(changed(BASES[name][0], changes)), advise=False)
    except DesignError as error:
        assert error.key and len(str(error)) < 900
        return "refused"
    json.dumps(report_of(mechanism), allow_nan=False)
    return "built"


@pytest.mark.parametrize("name", BASES)
def test_awkward_values(name):
    assert "built" in {outcome(name, changes) for changes in variants(name, ROUNDS)}

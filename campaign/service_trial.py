"""Random pairs, trains and sets with tolerances, friction and a load."""

import math
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import gearcad
from campaign import judge
from campaign.designs import Tables, random_design
from campaign.judge import require
from campaign.set_designs import random_set
from campaign.train_designs import random_train
from campaign.trial import Outcome, followed, guarded, warning_codes
from gearcad.design.paths import changed
from gearcad.design.read import load_design
from gearcad.mechanism.build import build_mechanism

_EXTRA = ("tolerances", "load")


def random_service(seed: int) -> Tables:
    """Its errors are in modules until `try_service` has built it without them."""
    rng, draw = np.random.default_rng([seed, 15]), {8: random_train, 9: random_set}
    errors = {
        name: float(rng.uniform(0, 0.04)) for name in ("center_distance", "profile", "runout")
    }
    load = {"torque": 2, "friction": float(rng.uniform(0, 0.6)), "rpm": float(rng.uniform(10, 900))}
    return draw.get(seed % 10, random_design)(seed) | {"tolerances": errors, "load": load}


def try_service(design: Tables, with_step: bool) -> Outcome:
    return guarded(lambda: _tried(design, with_step))


def _tried(design: Tables, with_step: bool) -> Outcome:
    plain = {name: table for name, table in design.items() if name not in _EXTRA}
    try:
        exact = build_mechanism(load_design(plain), advise=False)
    except gearcad.DesignError:
        exact = None
    if not exact or exact.verdict == "fail":
        return Outcome("void", "the exact parts do not run")
    errors = {name: f"{size * exact.module} mm" for name, size in design["tolerances"].items()}
    inertia = "mass" if exact.drive.law.freedom.slides else "inertia"
    design = changed(design, {"tolerances": errors, f"load.{inertia}": 1e-4})
    return followed(design, partial(_judge, with_step=with_step))


def _judge(design: Tables, result: gearcad.Mechanism, with_step: bool) -> None:
    report = result.report
    made, efficiency = report["as_made"], report["efficiency"]["forward"]
    require(made["least_backlash"] <= made["most_backlash"], f"impossible play: {made}")
    require(0 < efficiency["min"] <= efficiency["mean"] <= 1, f"impossible: {efficiency}")
    if "unused" not in warning_codes(result):  # As the load is, by floating planets.
        safeties = [report["strength"][f"{each}_safety"]["value"] for each in ("root", "contact")]
        require(all(each and math.isfinite(each) for each in safeties), f"safeties of {safeties}")
    own = result.design
    is_spur = own.teeth and not own.teeth.helix_angle and own.mate.type == "external"
    if isinstance(result, gearcad.Pair) and is_spur and not own.output.kerf:
        _judge_as_made(result)
    if with_step and (files := judge.files_for_step(report)):
        with tempfile.TemporaryDirectory() as folder:
            result.export(folder, ["step", "stl"])
            judge.judge_solids(Path(folder), files)


def _judge_as_made(pair: gearcad.Pair) -> None:
    """On the nearest centres and with the thickest teeth, the gears can still be turned free."""
    assert pair.design.tolerances
    errors = pair.design.tolerances.errors
    with tempfile.TemporaryDirectory() as folder:
        pair.export(folder, ["dxf"])
        written = judge.Written(Path(folder))
        written.report["parts"]["driven"]["placement"][0][3] -= errors.closing
        judge.judge_free(written, errors.profile)

"""One pair's trial: its drawings, meshes, solids and programs are read back and put in mesh."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import gearcad
from campaign import judge
from campaign.bounds import is_gentle, pair_bounds
from campaign.designs import Tables
from campaign.gcode import judge_program
from campaign.rolling_replay import judge_rolling_program
from campaign.train_trial import judge_train_files
from campaign.trial import Outcome, followed, guarded
from gearcad.design.paths import changed

_CLEAR_OF_A_STEP = 3
"""In pitches. Nearer than this, the walls drive or the gears knock, and no flanks need touch."""


def try_pair(design: Tables, with_step: bool) -> Outcome:
    judged = partial(judge_pair, with_step=with_step)
    return guarded(lambda: replace(followed(design, judged), is_gentle=is_gentle(design)))


def judge_pair(design: Tables, pair: gearcad.Mechanism, with_step: bool) -> None:
    if not isinstance(pair, gearcad.Pair):  # A remedy has shared the law among stages.
        judge_train_files(design, pair, with_step)
        return
    teeth, mate, output = pair.design.teeth, pair.design.mate.type, pair.design.output
    assert teeth
    bounds = pair_bounds(design, pair)
    with_step = with_step and bool(judge.files_for_step(pair.report))
    formats = ["stl"] + ["dxf"] * (mate != "bevel") + ["step"] * with_step
    with tempfile.TemporaryDirectory() as folder:
        pair.export(folder, formats + ["gcode"] * ("machine" in design))
        written = judge.Written(Path(folder))
        if design["curve"].get("steps"):
            lobe = 360 / design["curve"]["lobes"]
            from_step = np.abs((written.motion[:, 0] + lobe / 2) % lobe - lobe / 2)
            rolled = np.radians(from_step) * written.motion[:, 3].min()
            written.must_touch = rolled > _CLEAR_OF_A_STEP * np.pi * written.module
        if mate not in ("face", "bevel") and output.kerf:
            for part in judge.PARTS:
                judge.read_section(written.folder / f"{part}.dxf")
        elif mate not in ("face", "bevel") and not teeth.helix_angle:
            judge.judge_sections(written, bounds.gap, bounds.lapse, teeth.pressure_angle)
        # The play of bevel gears shrinks towards the apex, as their teeth do: to a quarter at most.
        least = bounds.gap / 4 if mate == "bevel" else bounds.gap
        lapse = bounds.lapse + bounds.gap - least
        judge.judge_bodies(written, least, lapse, teeth.pressure_angle, poses=3)
        if with_step:
            judge.judge_solids(written.folder, judge.PARTS)
        if "machine" in design:
            _judge_programs(design, pair, written.folder)


def _judge_programs(design: Tables, pair: gearcad.Pair, folder: Path) -> None:
    output = pair.design.output
    gearcad.build(changed(design, {"machine": None, "output": None})).export(folder / "true", "dxf")
    for part in judge.PARTS:
        section = judge.read_section(folder / "true" / f"{part}.dxf", 2e-4)
        [path] = folder.glob(f"{part}-*.ngc")
        process, module = path.stem.rpartition("-")[2], pair.module or 0
        if process in ("hob", "shaper"):
            judge_rolling_program(path, section, module)
        else:
            tool = output.end_mill if process == "mill" else output.kerf
            judge_program(path, section, tool or 0, module, process == "mill")

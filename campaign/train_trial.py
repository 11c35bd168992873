"""One train's trial, judged from its files."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import gearcad
from campaign import judge
from campaign.bounds import lapse_allowed
from campaign.train_designs import Tables
from campaign.train_judge import WrittenTrain, judge_train
from campaign.trial import Outcome, followed, guarded
from gearcad.design.paths import changed

FolderJudge = Callable[[Path, float | None, float], None]
"""Is given a folder of written files, the design's backlash, and the lapse allowed, in modules."""


def _judge_as_train(folder: Path, backlash: float | None, lapse: float) -> None:
    judge_train(WrittenTrain(folder), backlash, lapse)


def try_train(
    design: Tables, with_step: bool, judge_folder: FolderJudge = _judge_as_train
) -> Outcome:
    judged = partial(judge_train_files, with_step=with_step, judge_folder=judge_folder)
    return guarded(lambda: followed(design, judged))


def judge_train_files(
    design: Tables,
    train: gearcad.Mechanism,
    with_step: bool,
    judge_folder: FolderJudge = _judge_as_train,
) -> None:
    fine = judge.mesh_tolerance(min(mesh["module"] for mesh in train.report["meshes"]))
    if train.design.output.mesh_tolerance > fine or train.design.output.kerf:
        train = gearcad.build(changed(design, {"output.mesh_tolerance": fine, "output.kerf": None}))
    teeth = {part["file"]: part.get("teeth") or 0 for part in train.report["parts"].values()}
    with_step = with_step and sum(teeth.values()) <= judge.MOST_TEETH_IN_STEP
    assert train.design.teeth
    with tempfile.TemporaryDirectory() as folder:
        train.export(folder, ["dxf", "stl"] + ["step"] * with_step)
        judge_folder(Path(folder), train.design.teeth.backlash, lapse_allowed(train))
        judge.judge_solids(Path(folder), teeth if with_step else ())

"""One train's trial, judged from its files."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import gearcad
from campaign import judge
from campaign.bounds import lapse_allowed, stage_is_exact
from campaign.designs import Tables
from campaign.train_judge import WrittenTrain, judge_train
from campaign.trial import Outcome, followed, guarded
from gearcad.design.paths import changed

FolderJudge = Callable[[Path, gearcad.Design, float], None]
"""Is given a folder of written files, their design, and in modules the lapse that is allowed to
teeth which cannot be exact."""


def _judge_as_train(folder: Path, design: gearcad.Design, lapse: float) -> None:
    written = WrittenTrain(folder)
    numbers = range(1, len(written.report["meshes"]) + 1)
    lapses = [0 if stage_is_exact(design, written, each) else lapse for each in numbers]
    assert design.teeth
    judge_train(written, design.teeth.backlash, lapses)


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
    solids = judge.files_for_step(train.report) if with_step else []
    with tempfile.TemporaryDirectory() as folder:
        train.export(folder, ["dxf", "stl"] + ["step"] * bool(solids))
        judge_folder(Path(folder), train.design, lapse_allowed(train))
        judge.judge_solids(Path(folder), solids)

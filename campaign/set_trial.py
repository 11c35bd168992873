"""One planetary set's trial: judged from its files as a train is, and by Willis' formula."""

from pathlib import Path

import numpy as np
import shapely

import gearcad
from campaign.bounds import keeps_contact
from campaign.designs import Tables
from campaign.judge import require
from campaign.train_judge import WrittenTrain, judge_train
from campaign.train_trial import try_train
from campaign.trial import Outcome


class WrittenSet(WrittenTrain):
    """Its axes move, so a pitch point is found as the place where two outlines are nearest."""

    def mate_radius(self, number: int, row: int) -> float:
        driver, mate = self.report["meshes"][number - 1]["parts"]
        # The search takes as long as the product of both outlines' points.
        rough = 0.01 * self.report["module"]
        sections = (self.section(name, row) for name in (driver, mate))
        first, second = (each.simplify(rough, preserve_topology=False) for each in sections)
        between = shapely.shortest_line(first, second)
        return float(np.hypot(*(np.array(between.coords[1]) - self.pose(mate, row)[:2, 3])))


def judge_set(folder: Path, design: gearcad.Design, lapse: float) -> None:
    """Against the planets' axes, the sun and the ring turn in the inverse ratio of their teeth."""
    written = WrittenSet(folder)
    motion, parts = written.motion, written.report["parts"]
    fewest = min(parts[name]["teeth"] for name in ("sun", "planet1"))
    is_exact = design.curve.type == "circle" and keeps_contact(design, 0, fewest / 2)
    lapses = [0 if is_exact else lapse] * len(written.report["meshes"])
    assert design.teeth
    judge_train(written, design.teeth.backlash, lapses, poses=3)
    around = np.degrees(np.unwrap(np.arctan2(motion["planet1_y_mm"], motion["planet1_x_mm"])))
    sun, ring = (
        (motion[f"{name}_deg"] - around) * parts[name]["teeth"] for name in ("sun", "ring")
    )
    # Between whole lobes, the two run ahead of each other by less than one.
    lobe = 360 * parts["sun"]["teeth"] / parts["sun"]["lobes"]
    is_round = np.ptp(motion["speed_ratio"]) < 1e-9
    require(abs(sun + ring).max() < (1e-5 if is_round else lobe), "it breaks Willis' formula")


def try_set(design: Tables, with_step: bool) -> Outcome:
    return try_train(design, with_step, judge_set)

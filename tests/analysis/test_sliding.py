import math

import numpy as np
import pytest

from gearcad.analysis.plane_contacts import flank_crossings
from gearcad.design.read import load_design
from gearcad.mechanism.build import build_mechanism
from gearcad.report.json_view import report_of
from tests.support import flat_gears

ALPHA = math.radians(20)


def round_pair(count, mate):
    curve = {"type": "circle", "radius": count}
    return build_mechanism(
        load_design({"curve": curve, "mate": mate, "teeth": {"count": count, "backlash": 0}})
    )


def approach(radius):
    """From the pitch point to the tip circle of a gear of module 2, along the line of action."""
    return math.sqrt((radius + 2) ** 2 - (radius * math.cos(ALPHA)) ** 2) - radius * math.sin(ALPHA)


def test_round_gears_slide_as_the_textbook_says():
    drive = round_pair(24, {"lobes": 2})
    line = 72 * math.sin(ALPHA)
    for name, own, other in (("driver", 24, 48), ("driven", 48, 24)):
        at_root = own * math.sin(ALPHA) - approach(other)
        expected = (line - at_root) / at_root * own / other - 1
        assert report_of(drive)["sliding"][name]["value"] == pytest.approx(expected, rel=1e-3)
    plot = next(plot for plot in drive.study.plots if plot.title == "Contact ratio")
    ratio = (approach(24) + approach(48)) / (2 * math.pi * math.cos(ALPHA))
    assert plot.series["Driving flank"] == pytest.approx(ratio, rel=1e-4)


def test_a_pinion_slides_on_a_rack_as_the_textbook_says():
    sliding = report_of(round_pair(30, {"type": "rack"}))["sliding"]
    reach, base = 2 / math.sin(ALPHA), 30 * math.sin(ALPHA)
    assert sliding["driver"]["value"] == pytest.approx(reach / (base - reach), rel=1e-3)
    assert sliding["driven"]["value"] == pytest.approx(max(approach(30), reach) / base, rel=1e-3)


@pytest.mark.parametrize("mate", [{"lobes": 3}, {"type": "internal", "lobes": 6}])
def test_noncircular_sliding_is_the_ratio_of_the_paths_on_both_flanks(mate):
    curve = {"type": "ellipse", "semi_major": 40, "eccentricity": 0.15, "lobes": 2}
    teeth = {"count": 44, "backlash": 0, "shift": 0.1}
    drive = build_mechanism(load_design({"curve": curve, "mate": mate, "teeth": teeth}))
    rolling, intervals = drive.meshes[0].pair, drive.meshes[0].plane.intervals
    driving = intervals.facing < 0
    s = np.linspace(intervals.start[driving], intervals.end[driving], 4001)
    crossing = flank_crossings(drive.meshes[0].plane, drive.members[0].gear.form.thickness)[driving]
    normal = -math.cos(ALPHA) + 1j * math.sin(ALPHA)
    own = rolling.curves[0].place(s, (s - crossing) * math.cos(ALPHA) * normal)
    rotation, shift = rolling.pose(rolling.angle_at(s))
    paths = own, own * rotation + shift
    for gear, path in zip(flat_gears(drive), paths, strict=True):
        assert np.abs(gear.boundary.measure(path[::100].ravel(), 1)[0]).max() < 1e-3
    steps = [np.abs(np.diff(path, axis=0)) for path in paths]
    for name, step in zip(("driver", "driven"), steps, strict=True):
        expected = (np.abs(steps[0] - steps[1]) / step).max()
        assert report_of(drive)["sliding"][name]["value"] == pytest.approx(expected, rel=5e-3)

import numpy as np
import pytest

from tests.freecad_addon.running import checks
from tests.planetary.kit import FLOATING, ROUND
from tests.support import ELLIPSE, built
from tests.trains.kit import train


@pytest.mark.parametrize("check", checks("trains"))
def test_in_freecad(freecad, check):
    assert freecad.run(check) is None


@pytest.mark.parametrize(
    "design",
    [
        train(
            {"direction": 50},
            {"curve": ELLIPSE, "phase": 40, "direction": -60},
            {"mate": {"type": "rack"}},
        ),
        {
            "curve": ELLIPSE,
            "teeth": {"count": 17},
            "stage": [{"curve": {"type": "circle", "radius": 20}, "mate": {"type": "bevel"}}],
        },
        ROUND | {"planetary": {"ring_teeth": 60, "planets": 2, "held": "sun"}},
        FLOATING | {"planetary": FLOATING["planetary"] | {"planets": 3}},
    ],
    ids=["train", "bevel stage", "round set", "floating set"],
)
def test_a_saved_mechanism_turns_as_the_library_says(freecad, design):
    angles = [0, 77, 301]
    poses, volumes = freecad.run("trains.poses_after_reopening", design, angles)
    for member in built(design)._mechanism.members:
        expected = member.pose(np.radians(angles))
        assert np.array(poses[member.name]) == pytest.approx(expected, abs=1e-5)
        assert volumes[member.name] == pytest.approx(
            built(design).parts[member.name].solid().Volume(), rel=1e-4
        )

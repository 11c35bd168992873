import numpy as np
import pytest

from gearcad.teeth import family
from gearcad.teeth.family import SectionFamily
from gearcad.teeth.relief import tips_pass
from tests.support import built, codes, distances, flat_gears


@pytest.mark.parametrize("teeth_at_once", [24, 256])
@pytest.mark.parametrize(("base", "count"), [("external", 11), ("concave", 48)])
def test_each_section_is_the_spur_gear_of_that_phase(base, count, teeth_at_once, monkeypatch):
    monkeypatch.setattr(family, "_TEETH_AT_ONCE", teeth_at_once)
    keys = {"cutter": {"type": "shaper", "teeth": 14}, "teeth": {"count": count, "relief": False}}
    gear = flat_gears(built(base, **keys))[0]
    sections = SectionFamily.of(gear, gear.spacing.pitch * np.array([0, -0.2, -0.4])).refined()
    assert sections.gears[0] is gear
    for index in (1, 4):
        keys["teeth"]["phase"] = 1 - index / 10
        spur = flat_gears(built(base, **keys))[0].outline
        assert (
            distances(sections.gears[index].outline.flatten(0.01), spur.flatten(5e-5)).max() < 3e-4
        )


def test_tips_are_followed_against_their_own_section():
    spur = built(teeth={"backlash": 0})
    driver, mate = (SectionFamily.of(gear, np.linspace(0, 3, 4)) for gear in flat_gears(spur))
    others = [driver.gears[index] for index in (0, 1, 3, 3)]
    passing = tips_pass(spur._mechanism.meshes[0].pair, 1, mate, others, 0)
    assert passing.tolist() == [True, True, False, True]


@pytest.mark.parametrize("relief", [False, True])
def test_long_helical_teeth_strike_unless_they_are_relieved(relief):
    teeth = {"count": 41, "backlash": 0, "addendum": 1.15, "helix_angle": 15, "relief": relief}
    pair = built(teeth=teeth, cutter={"type": "hob", "tip_radius": 0.45})
    assert ("overlap" in codes(pair)) != relief

"""Planetary sets that many tests share."""

from campaign import judge
from campaign.bounds import lapse_allowed
from campaign.set_trial import judge_set
from tests.support import built, design, exported


def ellipse(lobes, eccentricity=0.2, semi_major=30):
    return {
        "type": "ellipse",
        "semi_major": semi_major,
        "eccentricity": eccentricity,
        "lobes": lobes,
    }


ROUND = {
    "teeth": {"count": 24, "module": 1, "backlash": 0.06},
    "planetary": {"planet_teeth": 18, "planets": 3},
    "driven": {"bore": 5, "bore_allowance": 0.1},
}
CARRIED = {
    "curve": ellipse(3, 0.3),
    "teeth": {"count": 93, "backlash": 0.06},
    "planetary": {"type": "carrier", "ring_lobes": 6, "solve": "eccentricity"},
    "driven": {"bore": 2, "bore_allowance": 0.1},
}
FLOATING = {
    "curve": ellipse(4, 0.1),
    "teeth": {"count": 44, "module": 1, "backlash": 0.06},
    "planetary": {"type": "floating", "planet_teeth": 10, "ring_lobes": 6, "solve": "eccentricity"},
}


def judged(base, folder, **tables):
    """The set, once libraries that know nothing of gearcad have found that its files run."""
    tables = design(base, **tables)
    result = built(tables, output={"mesh_tolerance": judge.mesh_tolerance(0.7)})
    assert result.verdict != "fail", result.findings[0]
    files = exported(result, folder, "dxf", "stl")
    judge_set(files, result.design, lapse_allowed(result))
    return result

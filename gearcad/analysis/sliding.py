"""How long each pair of flanks stays in contact, and how hard they rub."""

from dataclasses import dataclass

import numpy as np

from gearcad.analysis.contacts import Contacts
from gearcad.analysis.kinematics import Cycle
from gearcad.numerics import Reals
from gearcad.results import Figures, Locator, Peak, Study


@dataclass(frozen=True)
class Sliding(Figures):
    """The greatest specific sliding on the loaded flanks of the mesh's driver, and of its mate."""

    section = "sliding"
    driver: Peak
    driven: Peak


@dataclass(frozen=True)
class Engagement:
    """The driving flanks of one run of the driver's teeth, in their order along the curve."""

    crossing: Reals
    """s₀: where each flank crosses the pitch curve."""
    contact_ratio: Reals
    """The mean of its sections."""
    sliding: tuple[Reals, Reals]
    """The greatest size of the specific sliding, on that flank and on its partner."""
    curvature: Reals
    """The greatest sum of both flanks' curvatures at the pitch curves, in any section."""
    period: float | None

    def along(self, values: Reals, s: Reals) -> Reals:
        """The flanks' values, joined by straight lines."""
        return np.asarray(np.interp(s, self.crossing, values, period=self.period))


def engagement(contacts: Contacts, direction: int) -> Engagement | None:
    """The driving flanks, as s goes in that direction; None if none is ever in true contact."""
    paths = contacts.paths
    if not (driving := paths.facing == -direction).any():
        return None
    crossing, flank = np.unique(paths.crossing[driving], return_inverse=True)
    worst = np.zeros((len(crossing), 3))
    np.maximum.at(worst, flank, np.c_[paths.sliding.max(axis=1), paths.pitch_curvature][driving])
    ratio = np.bincount(flank, paths.contact_ratio[driving]) / np.bincount(flank)
    period = contacts.length if contacts.repeats else None
    return Engagement(crossing, ratio, (worst[:, 0], worst[:, 1]), worst[:, 2], period)


def study_sliding(cycle: Cycle, flanks: Engagement, locator: Locator) -> Study:
    """Each driving flank's contact ratio and sliding, placed where it passes the pitch point."""
    pair, s = cycle.pair, cycle.pair.arc(cycle.t)

    def peak(sliding: Reals) -> Peak:
        place = flanks.crossing[sliding.argmax()]
        place = place % flanks.period if flanks.period else np.clip(place, 0, pair.lengths[0])
        return Peak(float(sliding.max()), locator.angle(float(pair.angle_at(np.array(place)))))

    ratios = {"Driving flank": flanks.along(flanks.contact_ratio, s)}
    sliding = {
        name.title(): flanks.along(values, s)
        for name, values in zip(locator.names, flanks.sliding, strict=True)
    }
    plots = (
        cycle.plot("Contact ratio", "Contact ratio", ratios, 0.1),
        cycle.plot("Greatest specific sliding", "Specific sliding", sliding, 0.1),
    )
    return Study((Sliding(*map(peak, flanks.sliding)),), (), plots)

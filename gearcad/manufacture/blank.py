"""The blank from which a hob or shaper cuts a flat gear."""

import numpy as np

from gearcad.geometry.outline import Outline
from gearcad.teeth.gear import Gear

_END_POINTS = 8
"""On the root at each end, which is a quarter of a pitch long."""


def machine_blank(gear: Gear) -> tuple[Outline, ...]:
    """Out to the tips, and to size wherever the tool does not cut.

    On a gear with ends, the blank steps down to the root in the middle of its first and last gap.
    The tool would leave the stub of a further tooth beyond those.
    """
    spacing, form, curve = gear.spacing, gear.form, gear.pitch_curve
    if spacing.closed:
        return gear.blank_contours
    first, last = spacing.gaps[0] + min(spacing.slide, 0), spacing.gaps[-1] + max(spacing.slide, 0)
    stretches = (
        (np.linspace(spacing.extent[0], first, _END_POINTS), -form.dedendum),
        (np.linspace(first, last, 4 * spacing.count + 720), form.addendum),
        (np.linspace(last, spacing.extent[1], _END_POINTS), -form.dedendum),
    )
    chain = np.concatenate([curve.place(s, 1j * height) for s, height in stretches])
    return (gear.backing.close(Outline.of_arcs(chain[:: curve.side].tolist())),)

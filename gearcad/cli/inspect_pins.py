"""``gearcad inspect --pins``."""

import math
from typing import Any

import numpy as np

from gearcad.errors import DesignError
from gearcad.export.tables import csv_bytes
from gearcad.importers.measured_pins import KEY, MeasuredSizes
from gearcad.manufacture.pin_sizes import size_over_pins
from gearcad.manufacture.tooth_thickness import tooth_thicknesses
from gearcad.mechanism.model import Member

_MOST_LINES = 40


def judged_sizes(member: Member, measured: MeasuredSizes, pin: float | None) -> dict[str, bytes]:
    """Print how thick each tooth is, and return that as a table. ``pin`` is the design's."""
    if member.is_conical:
        cause = "bevel teeth taper, so they have no size over pins. Measure points, for --measured."
        raise DesignError(KEY, cause)
    flanks, back = member.inspected().flanks, member.part.levels["bottom"]
    sizes = size_over_pins(member.name, flanks, member.gear, back, measured.pin or pin)[0]
    if not sizes:
        cause = f"that pin rests in no gap of the {member.name}. Check its size and its unit."
        raise DesignError(KEY, cause)
    found = tooth_thicknesses(sizes, measured)
    micrometres = (1e3 * found.deviation).round(1) + 0.0
    table: dict[str, Any] = {"tooth": found.teeth, "deviation_um": micrometres}
    if (gear := member.gear) and member.teeth:
        # A normal deviation over the share that the flank's normal has of the pitch tangent.
        secant, lead = (
            1 / math.cos(gear.form.pressure_angle),
            math.radians(member.teeth.helix_angle),
        )
        along = found.deviation * math.hypot(secant, math.tan(lead))
        table["nominal_thickness_mm"] = np.full(len(along), round(gear.form.thickness, 4))
        table["thickness_mm"] = (gear.form.thickness + along).round(4)
    print("  Tooth  Too thick by (µm)" + "  Thickness (mm)" * bool(gear))
    for row in np.sort(np.argsort(-np.abs(micrometres), kind="stable")[:_MOST_LINES]):
        thickness = f"  {table['thickness_mm'][row]:>14.4f}" if gear else ""
        print(f"  {found.teeth[row]:>5}  {micrometres[row]:>+17.1f}{thickness}")
    if len(micrometres) > _MOST_LINES:
        print(f"  and {len(micrometres) - _MOST_LINES} teeth that are nearer to nominal")
    for remark in measured.remarks:
        print(f"info: {remark}")
    print(
        f"Over {sizes.noun}s of {sizes.diameter:g} mm, {len(micrometres)} teeth of the "
        f"{member.name} are {micrometres.min():+.1f} to {micrometres.max():+.1f} µm thicker than "
        "nominal, normal to their flanks."
    )
    table["gaps_measured"] = found.gaps_measured
    return {f"{member.name}-thickness.csv": csv_bytes(table)}

"""A gear with its teeth coloured by their safety, and the weakest one ringed."""

import numpy as np

from gearcad.analysis.strength import Strength, ToothSafeties
from gearcad.geometry.extent import extent_of
from gearcad.manufacture.flank_surfaces import marks_at
from gearcad.mechanism.model import Member
from gearcad.numerics import Points
from gearcad.parts.part import CUT_LAYER
from gearcad.parts.svg_paths import polygon_path
from gearcad.results import Picture

_WEAK, _STRONG = np.array([179, 56, 44]), np.array([51, 104, 156])
_FULL_SCALE = 1.1
"""The least ratio between the safeties that get the two colours."""


def safety_picture(member: Member, teeth: ToothSafeties, strength: Strength) -> Picture:
    weakest, module = strength.weakest, member.module
    is_root = weakest is strength.root_safety
    safety = np.array(teeth.root_safety if is_root else teeth.contact_safety)
    loaded, places = np.flatnonzero(np.isfinite(safety)), _tooth_places(member)
    least, most = safety[loaded].min(), safety[loaded].max()
    shares = (safety[loaded] - least) / max(most - least, (_FULL_SCALE - 1) * least, 1e-9)
    colours = (_WEAK + shares[:, None] * (_STRONG - _WEAK)).round().astype(int).tolist()
    contours = [each.flatten(module / 50) for each in member.part.contours(CUT_LAYER, "PLAN")]
    low, high = extent_of(contours)
    ring = max(2 * module, abs(high - low) / 40)
    low, size = low - 1.2 * ring * (1 + 1j), high - low + 2.4 * ring * (1 + 1j)
    dots = "".join(
        _circle(place, 0.6 * module, f'fill="rgb{tuple(colour)}"')
        for place, colour in zip(places[loaded].tolist(), colours, strict=True)
    )
    stroke = f'fill="none" stroke="rgb{tuple(_WEAK.tolist())}" stroke-width="{ring / 6:.3g}"'
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" role="img" style="max-height: 420px" '
        f'viewBox="{low.real:.5g} {-(low + size).imag:.5g} {size.real:.5g} {size.imag:.5g}">'
        f'<g transform="scale(1 -1)"><path d="{"".join(map(polygon_path, contours))}" '
        f'fill="#d9d6cc" fill-rule="evenodd"/>{dots}{_circle(places[weakest.tooth], ring, stroke)}'
        "</g></svg>"
    )
    title = (
        f"Weakest tooth: {member.name} {weakest.tooth}. Safety against "
        f"{'breaking' if is_root else 'pitting'}, from {least:.2f} (red) to {most:.2f}"
    )
    return Picture(title, svg)


def _circle(centre: complex, radius: float, style: str) -> str:
    return f'<circle cx="{centre.real:.5g}" cy="{centre.imag:.5g}" r="{radius:.3g}" {style}/>'


def _tooth_places(member: Member) -> Points:
    if member.gear:
        return member.gear.tooth_centres
    flanks = member.inspected().flanks
    side = np.arange(2 * flanks.teeth)
    across = np.full(len(side), np.mean(flanks.across_range))
    tips = flanks.at(side, across, marks_at(flanks, side, across)[2])[0][:, :2] @ [1, 1j]
    return np.asarray(tips.reshape(-1, 2).mean(axis=1))

"""A still picture of a mechanism in mesh, as SVG."""

import numpy as np

from gearcad.geometry.extent import box_of
from gearcad.geometry.placement import in_plane
from gearcad.mechanism.model import Mechanism
from gearcad.parts.svg_paths import polygon_path
from gearcad.parts.tessellation import triangulate
from gearcad.report.colours import fill_colour
from gearcad.report.scene import (
    bounding_box,
    given_path,
    is_plane,
    plane_paths,
    scene_travels,
    traced_points,
)

_SEE_THROUGH = 0.8
"""The opacity of a gear that lies over others."""
_INK = "#27313b"
_BRIGHTNESS_STEPS = 24
"""In a shaded picture, so that faces which are nearly parallel get the same colour."""


def picture_svg(mechanism: Mechanism, width: int = 720) -> str:
    """At the start of its travel: along the axes if it is plane, or else from an angle."""
    body, (left, bottom, right, top) = (
        _plane(mechanism, width) if is_plane(mechanism) else _shaded(mechanism, width)
    )
    margin = 0.03 * max(right - left, top - bottom)
    size = right - left + 2 * margin, top - bottom + 2 * margin
    scale = width / max(size[0], 1.3 * size[1])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0] * scale:.0f}" '
        f'height="{size[1] * scale:.0f}" '
        f'viewBox="{left - margin:.6g} {-top - margin:.6g} {size[0]:.6g} {size[1]:.6g}">'
        f'<g transform="scale(1 -1)" stroke-linejoin="round">{body}</g></svg>\n'
    )


def _plane(mechanism: Mechanism, width: int) -> tuple[str, list[float]]:
    box = bounding_box(mechanism, moving=False).tolist()
    pixel = max(box[2] - box[0], 1.3 * (box[3] - box[1])) / width
    shapes = {member.name: plane_paths(member) for member in mechanism.distinct}
    shown = zip(mechanism.members, map(fill_colour, mechanism.shaft_numbers), strict=True)
    lowest, groups = min(member.placement[2, 3] for member in mechanism.members), []
    overlays = []
    for member, fill in sorted(shown, key=lambda each: each[0].placement[2, 3]):
        paths, (rotation, shift) = shapes[member.file], in_plane(member.placement)
        pitch = f'stroke="#b3382c" stroke-dasharray="{5 * pixel:.4g} {3 * pixel:.4g}"'
        if not member.part.solid:
            darker = tuple(int(0.75 * each) for each in fill)
            pitch = f'stroke="rgb{darker}" stroke-width="{3 * pixel:.4g}"'
        place = f"translate({shift.real:.8g} {shift.imag:.8g})"
        place += f" rotate({np.angle(rotation, deg=True):.8g})" * bool(rotation != 1)
        opacity = f' fill-opacity="{_SEE_THROUGH}"' * bool(member.placement[2, 3] > lowest)
        groups.append(
            f'<g transform="{place}" fill="none" stroke="{_INK}" stroke-width="{pixel:.4g}">'
            f'<path d="{paths["metal"]}" fill="rgb{fill}" fill-rule="evenodd"{opacity}/>'
            f'<path d="{paths["pitch"]}" {pitch}/><path d="{paths["marks"]}"/></g>'
        )
        if given := given_path(member):
            style = f'fill="none" stroke="#b3382c" stroke-width="{1.5 * pixel:.4g}"'
            overlays.append(f'<path transform="{place}" d="{given}" {style}/>')
    return "".join(groups + overlays) + _trace(mechanism, pixel), box


def _trace(mechanism: Mechanism, pixel: float) -> str:
    """The traced path, with an arm from its part's axis to where the point starts."""
    if not mechanism.trace:
        return ""
    points = traced_points(mechanism, scene_travels(mechanism))
    arm = np.r_[in_plane(mechanism.by_name[mechanism.trace.part].placement)[1], points[0]]
    return (
        f'<g fill="none" stroke="#33689c" stroke-width="{2 * pixel:.4g}">'
        f'<path d="{polygon_path(points, False)}"/>'
        f'<path d="{polygon_path(arm, False)}" stroke="{_INK}"/>'
        f'<circle cx="{points[0].real:.6g}" cy="{points[0].imag:.6g}" r="{4 * pixel:.4g}" '
        'fill="#33689c"/></g>'
    )


def _shaded(mechanism: Mechanism, width: int) -> tuple[str, list[float]]:
    """The faces that look at the eye, painted from the back."""
    # Cones face their apex, so they are seen from the side on which that lies.
    leaning = sum(each.placement[0, 2] for each in mechanism.members if each.is_conical)
    eye = np.array([-0.5, -0.68, 0.54] if leaning < 0 else [0.35, -0.72, 0.6])
    across = np.cross([0, 0, 1], eye)
    view = np.array([row / np.linalg.norm(row) for row in (across, np.cross(eye, across), eye)])
    corners, colours = [], []
    for member, fill in zip(
        mechanism.members, map(fill_colour, mechanism.shaft_numbers), strict=True
    ):
        assert member.part.solid is not None
        mesh = triangulate(member.part.solid, 0.03 * member.module).placed(member.placement)
        seen = (mesh.vertices @ view.T)[mesh.faces]
        normal = np.cross(seen[:, 1] - seen[:, 0], seen[:, 2] - seen[:, 0])
        front = normal[:, 2] > 0
        light = normal[front] @ [-0.35, 0.55, 0.76] / np.linalg.norm(normal[front], axis=1)
        shade = np.rint(_BRIGHTNESS_STEPS * (0.5 + 0.55 * np.clip(light, 0, 1))) / _BRIGHTNESS_STEPS
        corners.append(seen[front])
        colours.append(np.clip(np.outer(shade, fill), 0, 255).astype(int))
    seen, colour = np.concatenate(corners), np.concatenate(colours)
    flat = (seen[..., 0] + 1j * seen[..., 1]).round(2 if mechanism.module > 0.5 else 4)
    order = np.argsort(seen[..., 2].mean(axis=1))
    body = "".join(
        '<path d="{}" color="#{:02x}{:02x}{:02x}"/>'.format(polygon_path(flat[k]), *colour[k])
        for k in order
    )
    box = box_of([flat.ravel()])
    # Outlined a pixel wide in their own colour, the triangles show no seams.
    pixel = (box[2] - box[0]) / width
    style = f'fill="currentColor" stroke="currentColor" stroke-width="{pixel:.3g}"'
    return f"<g {style}>{body}</g>", box

"""SVG path data. The y axis points up, so a picture must flip it."""

from gearcad.numerics import Points
from gearcad.parts.part import GuideLine


def polygon_path(points: Points, closed: bool = True) -> str:
    coordinates = " ".join(
        f"{point.real:.6g} {point.imag:.6g}" for point in points.round(5).tolist()
    )
    return f"M{coordinates}{'Z' * closed}"


def guide_path(line: GuideLine) -> str:
    return polygon_path(line.points, line.closed)

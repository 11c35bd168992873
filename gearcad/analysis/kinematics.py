"""How the pair moves, from its pitch curves alone."""

import math

import numpy as np

from gearcad.design.whole import Design
from gearcad.pitch.rolling import Rolling
from gearcad.results import Plot, Study


def study_motion(design: Design, rolling: Rolling) -> Study:
    """The speed ratio with its extremes, and the convexity of both curves."""
    t = np.linspace(0, rolling.curve.span, 721)
    least, most = (r / (rolling.divisor - rolling.sense * r) for r in rolling.curve.radius_range)
    convex = [math.isinf(track.tightest_hollow) for track in rolling.tracks]
    figures = {
        "ratio": {"min": least, "max": most},
        "parts": {"driver": {"convex": convex[0]}, "driven": {"convex": convex[1]}},
    }
    series = {"Driven / driver": rolling.ratio(t)}
    plot = Plot("Speed ratio", "Driver angle (°)", "Ratio", np.degrees(t), series, least_span=0.01)
    return Study(figures, (), (plot,))

"""Draw the glossary's diagrams from gears that gearcad builds: ``python docs/make_diagrams.py``."""

import matplotlib.pyplot as plt
import numpy as np

from docs import canvas
from docs.canvas import BLUE, GREEN, GREY, INK, RED, arrow, bare, built, label, line, save
from gearcad.geometry.outline import Role
from gearcad.numerics import TURN, Points, Reals


def tooth() -> None:
    """Three teeth of an ellipse of module 1, turned so that the middle one stands upright."""
    curve = {"type": "ellipse", "semi_major": 30, "eccentricity": 0.3}
    gear = built({"curve": curve, "teeth": {"count": 25, "module": 1}}).members[0].gear
    assert gear is not None
    outline, origin = gear.outline, gear.pitch_curve.place(np.zeros(1), 0)[0]

    def upright(points: Points) -> Points:
        return 1j * (points - origin)

    whole = upright(gear.pitch_curve.place(np.linspace(-6, 6, 1201), 0))
    outward = 1j * np.gradient(whole) / np.abs(np.gradient(whole))
    outward *= np.sign(outward[600].imag)
    side = np.sign(whole[-1].real)

    def at(along: Reals | float, height: float = 0.0) -> Points:
        index = np.rint(600 + 100 * side * np.asarray(along)).astype(int)
        return whole[index] + height * outward[index]

    def middle(role: Role, near: complex) -> complex:
        edges = np.flatnonzero(outline.role == role)
        points = upright(outline.along(edges, np.full(len(edges), 0.6))[0])
        return complex(points[np.abs(points - near).argmin()])

    figure, axes = plt.subplots(figsize=(9, 5))
    metal = upright(outline.flatten(1e-3))
    (patch,) = bare(axes).fill(metal.real, metal.imag, fc=canvas.colour(0), ec=INK, lw=1.3)
    patch.set_clip_path(plt.Rectangle((-4.85, -2.9), 9.7, 5, transform=axes.transData))
    along, half = np.linspace(-5.9, 5.9, 200), np.pi / 4
    line(axes, at(along), "--", color=RED, lw=1.3)
    for height in (1, -1.25):
        line(axes, at(along, height), ":", color=GREY)
    for name, height, shift in (("addendum", 1, 1.15), ("dedendum", -1.25, 1.05)):
        arrow(axes, at(5.6), at(5.6, height))
        label(axes, name, at(5.6, height / 2) + shift)
    label(axes, "pitch curve", at(-5.9) - 1.05, color=RED)
    label(axes, "tip curve", at(-5.9, 1) - 0.85, color=GREY)
    label(axes, "root curve", at(-5.9, -1.25) - 0.95, color=GREY)
    for place in (-np.pi, 0):
        line(axes, [at(place), at(place, 1.75)], color=GREY, lw=0.7)
    arrow(axes, at(-np.pi, 1.55), at(0, 1.55))
    label(axes, "pitch = π × module,\nalong the pitch curve", at(-np.pi / 2, 2.15) - 0.25)
    arrow(axes, at(np.pi - half), at(np.pi + half))
    label(axes, "tooth thickness", 5 + 1.4j, at(np.pi))
    label(axes, "tip land", 0.9 + 2j, middle(Role.TIP, 1j))
    label(axes, "flank", 1.9 + 1.55j, middle(Role.FLANK, 0.6 + 0.3j))
    label(axes, "root fillet", 0.2 - 2.1j, middle(Role.FILLET, 1 - 1.1j))
    label(axes, "root", -1.7 - 2.15j, at(-np.pi / 2, -1.25))
    label(axes, "gap", at(-np.pi / 2, 0.45))
    axes.set(xlim=(-7.6, 7.6), ylim=(-2.95, 2.6))
    save(figure, "tooth")


def pitch_curve() -> None:
    curve = {"type": "ellipse", "semi_major": 30, "eccentricity": 0.55}
    pair, t = built({"curve": curve}).meshes[0].pair, np.radians(38)
    every, a = np.linspace(0, TURN, 361), pair.center_distance
    driver = pair.radius(every) * np.exp(1j * (every - t))
    turned = pair.advance(np.array(t)) - pair.advance(every)
    driven = a - (a - pair.radius(every)) * np.exp(1j * turned)
    touch = complex(pair.radius(np.array(t)))
    tangent = complex(pair.polar.radius(t, 1) + 1j * touch.real)
    normal = -1j * tangent / abs(tangent)

    figure, axes = plt.subplots(figsize=(9, 6.5))
    for shaft, points in enumerate((driver, driven)):
        bare(axes).fill(points.real, points.imag, fc=canvas.colour(shaft), alpha=0.45)
        line(axes, points, "--", color=RED, lw=1.4)
    line(axes, [-16, a + 42], "-.", color=GREY, lw=0.8)
    line(axes, [0, touch], lw=2)
    line(axes, [0, touch, a], "o", ms=6)
    label(axes, "pitch radius r", touch / 2 + 2.2j)
    arrow(axes, 0j, 54 * np.exp(-1j * t), "-|>", BLUE)
    label(axes, "the driver's own\nX axis, where t = 0", 54 * np.exp(-1j * t) - 1 - 6j, color=BLUE)
    line(axes, 13 * np.exp(-1j * np.linspace(0, t, 20)), color=BLUE)
    label(axes, "t", 15.5 * np.exp(-0.5j * t), color=BLUE, fontsize=13)
    line(axes, [touch - 5 * normal, touch + 27 * normal], color=GREEN, lw=1.4)
    line(axes, touch + 17 * np.exp(1j * np.linspace(0, np.angle(normal), 20)), color=GREEN)
    label(axes, "obliquity μ", touch + 26.5 * normal**0.4, color=GREEN)
    label(axes, "normal", touch + 31 * normal, color=GREEN)
    label(axes, "pitch point", touch - 15 + 24j, touch)
    label(axes, "line of centres", a + 36 - 2.2j, color=GREY)
    label(axes, "driver", 12 - 24j, fontsize=13, weight="bold")
    label(axes, "driven gear,\nor mate", a - 3 + 31j, fontsize=13, weight="bold")
    label(axes, "pitch curve", -16 + 19j, driver[140], color=RED)
    label(axes, "axis", -1.5 + 3.2j)
    for place in (0, a):
        line(axes, [place, place - 48j], color=GREY, lw=0.7)
    arrow(axes, -46j, a - 46j)
    label(axes, "centre distance a", a / 2 - 48.5j)
    for centre, angles in ((0, (255, 190)), (a, (200, 320))):
        arc = centre + 7.5 * np.exp(1j * np.radians(np.linspace(*angles, 20)))
        line(axes, arc[:-1])
        arrow(axes, arc[-4], arc[-1], "-|>")
    axes.set(ylim=(-51, 48))
    save(figure, "pitch-curve")


def face_frame() -> None:
    mechanism = built("templates/face.toml", {"driven": None, "curve.eccentricity": 0.14})
    pair, view = mechanism.meshes[0].pair, canvas.view_from([0.42, -0.8, 0.43])
    radius, height = pair.rolling_distance, pair.center_distance

    def seen(plan: Points | complex, z: Reals | float = 0.0) -> Points:
        across = view[0] + 1j * view[1]
        return np.real(plan) * across[0] + np.imag(plan) * across[1] + z * across[2]

    figure, axes = plt.subplots(figsize=(9, 6.5))
    pale = [(corners, 0.35 + 0.65 * fill) for corners, fill in canvas.bodies(mechanism)]
    canvas.draw_solids(axes, pale, view)
    t = np.linspace(0, pair.polar.lobe_angle * pair.mate_lobes, 400)
    wave = seen(radius * np.exp(1j * pair.advance(t)), height - pair.radius(t))
    line(axes, wave, "--", color=RED, lw=1.4)
    label(axes, "pitch curve, on the\ncylinder of radius R", -72 + 44j, wave[180], color=RED)
    for name, end in (("X", seen(118)), ("Y", seen(45j)), ("Z", seen(0, 72))):
        arrow(axes, 0j, end, "-|>", BLUE)
        label(axes, name, end * (1 + 4 / abs(end)), color=BLUE, fontsize=14, weight="bold")
    line(axes, seen(np.array([0, 118]), height), "-.")
    label(axes, "pinion's axis", seen(26, height + 6), rotation=-12.5)
    arrow(axes, seen(110), seen(110, height))
    label(axes, "axis\nheight E", seen(126, height / 2 + 2))
    line(axes, [0, seen(radius)], "o", ms=5)
    arrow(axes, 0j, seen(-radius))
    label(axes, "pitch radius R", seen(-30, -6), rotation=-12.5)
    label(axes, "pitch point at t = 0,\nwhere z = 0", 92 - 45j, seen(radius))
    label(axes, "face gear", -62 - 45j, fontsize=13, weight="bold")
    label(axes, "pinion", 96 + 58j, fontsize=13, weight="bold")
    axes.set(xlim=(-95, 122), ylim=(-52, 72))
    save(figure, "face-frame")


if __name__ == "__main__":
    tooth()
    pitch_curve()
    face_frame()

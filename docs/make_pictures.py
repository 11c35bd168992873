"""Draw the pictures of the README and the guides: ``python docs/make_pictures.py``."""

import contextlib
import io
import runpy
import tempfile

import matplotlib.pyplot as plt
import numpy as np
import trimesh
from matplotlib.patches import Circle, Wedge

import gearcad
from docs import canvas
from docs.canvas import BLUE, INK, RED, ROOT, bare, bodies, built, draw_flat, draw_solids, save
from gearcad.analysis.pump import Chambers
from gearcad.numerics import TURN
from gearcad.report.json_view import report_of

FROM_THE_FRONT = canvas.view_from([0.35, -0.72, 0.6])
FROM_THE_APEX = canvas.view_from([-0.5, -0.68, 0.54])
OVERVIEW = {
    "From a motion law": (
        "steep-law",
        {"curve.stages": 1, "curve.speed_ratio": "1 + 0.3*cos(2*t)"},
    ),
    "From a drawing": ("heart", {}),
    "Trains": ("oval-chain", {}),
    "Planetary sets": ("planetary-motor", {}),
    "Rings, racks and sectors": ("ring", {}),
    "Helical and herringbone": ("helical", {}),
    "Face gears": ("face", {}),
    "Bevel gears": ("bevel-oval", {}),
}


def overview() -> None:
    figure, grid = plt.subplots(2, 4, figsize=(12, 4.7), layout="constrained")
    for axes, (title, (name, changes)) in zip(grid.flat, OVERVIEW.items(), strict=True):
        mechanism = built(f"templates/{name}.toml", changes)
        if name in ("helical", "face", "bevel-oval"):
            view = FROM_THE_APEX if name == "bevel-oval" else FROM_THE_FRONT
            draw_solids(axes, bodies(mechanism), view, 900)
        else:
            draw_flat(axes, mechanism)
        axes.set_adjustable("datalim")
        axes.set_title(title, fontsize=13)
    save(figure, "overview")


def motion_law() -> None:
    law = {"type": "motion", "driven_angle": "t + 0.3*sin(t)"}
    mechanism = built({"curve": law, "mate": {"center_distance": 60}, "teeth": {"count": 30}})
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3), layout="constrained")
    draw_flat(left, mechanism)
    left.plot([0, 60], [0, 0], "+", color=INK, ms=12)
    t = np.linspace(0, TURN, 361)
    right.plot(np.degrees(t), mechanism.meshes[0].pair.ratio(t), color=BLUE)
    right.set(xlabel="Driver's angle (°)", ylabel="Speed ratio", xticks=range(0, 361, 90))
    right.grid(alpha=0.3)
    save(figure, "motion-law")


def favours() -> None:
    figure, row = plt.subplots(1, 3, figsize=(12, 2.9), layout="constrained")
    for axes, favor in zip(row, ("contact", "balance", "likeness"), strict=True):
        draw_flat(axes, built("templates/cat.toml", {"curve.favor": favor, "teeth.count": 70}))
        axes.set_adjustable("datalim")
        axes.set_title(f'favor = "{favor}"', family="monospace")
    save(figure, "favor")


def corner() -> None:
    figure, row = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    draw_solids(row[0], bodies(built("templates/face.toml")), FROM_THE_FRONT)
    draw_solids(row[1], bodies(built("templates/bevel-oval.toml")), FROM_THE_APEX)
    for axes, title in zip(row, ("A face gear and its pinion", "Bevel gears"), strict=True):
        axes.set_adjustable("datalim")
        axes.set_title(title)
    save(figure, "corner")


def pump() -> None:
    """The vanes where one pair of chambers is widest, and the flow over a turn of the input."""
    mechanism = built("templates/pump.toml")
    sizes, figures = mechanism.design.pump, report_of(mechanism)["pump"]
    assert sizes is not None
    assert sizes.vane_angle is not None
    chambers = Chambers(mechanism.meshes[0].pair, np.radians(figures["install_angle"]))
    figure, (left, right) = plt.subplots(
        1, 2, figsize=(10, 3.5), width_ratios=(1, 1.4), layout="constrained"
    )
    bare(left).add_patch(Circle((0, 0), sizes.radius, fc="#eef3f7", ec=INK, lw=2))
    second, half = 90 + figures["vane_swing"] / 2, sizes.vane_angle / 2
    for index, angle in enumerate((0, second, 180, 180 + second)):
        fill = canvas.colour(1 + index % 2)
        left.add_patch(Wedge((0, 0), sizes.radius, angle - half, angle + half, fc=fill, ec=INK))
        canvas.label(left, "AB"[index % 2], 0.65 * sizes.radius * np.exp(1j * np.radians(angle)))
    left.add_patch(Circle((0, 0), sizes.hub_radius, fc="white", ec=INK))
    for text, angle in (("widest", second / 2), ("narrowest", 90 + second / 2)):
        way = sizes.radius * np.exp(1j * np.radians(angle))
        canvas.label(left, f"chamber at\nits {text}", 1.6 * way, 0.75 * way)
    left.set(xlim=(-160, 120), ylim=(-95, 135))
    t = np.linspace(0, TURN, 721)
    flows = [
        chambers.delivery(t + phase) / chambers.mean_delivery * figures["flow"]["mean"] / 1000
        for phase in (0, np.radians(figures["phase"]))
    ]
    right.plot(np.degrees(t), flows[0], color=BLUE, label="One pump")
    right.plot(np.degrees(t), sum(flows), color=RED, label="Two pumps in parallel")
    right.set(xlabel="Input's angle (°)", ylabel="Flow (L/s)", xticks=range(0, 361, 90))
    right.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    right.grid(alpha=0.3)
    save(figure, "pump")


def print_bed() -> None:
    """What the 3MF of the template for printing holds."""
    with tempfile.TemporaryDirectory() as folder:
        written = gearcad.build(ROOT / "templates" / "print.toml").export(folder, ["3mf"])
        data = next(path for path in written if path.suffix == ".3mf").read_bytes()
    meshes = trimesh.load_scene(io.BytesIO(data), file_type="3mf").dump()
    meshes.sort(key=lambda mesh: mesh.bounds[0, 0])
    figure, axes = plt.subplots(figsize=(9, 4))
    solids = [(mesh.triangles, canvas.colour(index)) for index, mesh in enumerate(meshes)]
    draw_solids(axes, solids, canvas.view_from([0.15, -0.72, 0.65]))
    save(figure, "print-bed")


def slider_crank() -> None:
    """What the template script quick-return.py builds."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        script = runpy.run_path(str(ROOT / "templates" / "quick-return.py"), run_name="__main__")
    solids = []
    for index, solid in enumerate(script["mechanism"].toCompound().Solids()):
        vertices, faces = solid.tessellate(0.02)
        solids.append(
            (np.array([each.toTuple() for each in vertices])[faces], canvas.colour(index))
        )
    figure, axes = plt.subplots(figsize=(8, 4))
    draw_solids(axes, solids, canvas.view_from([0.15, -0.65, 0.75]))
    save(figure, "slider-crank")


if __name__ == "__main__":
    for draw in (overview, motion_law, favours, corner, pump, print_bed, slider_crank):
        draw()

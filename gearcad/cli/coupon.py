"""``gearcad test-piece``."""

import argparse
from pathlib import Path

from gearcad.cli.common import Commands, add_command
from gearcad.errors import DesignError

_FURTHEST = 2.0
"""In millimetres: a size that is further off was taken at another place."""
_NAMES = ("LENGTH", "WIDTH", "WINDOW_LENGTH", "WINDOW_WIDTH")


def register(commands: Commands) -> None:
    example = "gearcad test-piece\n  gearcad test-piece --measured 60.1 30.15 49.75 19.8"
    parser = add_command(commands, "test-piece", run, example)
    parser.add_argument("--out", type=Path, metavar="DIR", help="the folder (out/test-piece)")
    parser.add_argument("--measured", nargs=4, type=float, metavar=_NAMES, help="in mm")
    parser.add_argument("--centres", type=float, metavar="A", help="of your gears, in mm (60)")


def run(options: argparse.Namespace) -> int:
    """Write a test piece, or turn its measured sizes into tolerances.

    Make it as you will make the gears, with the same material and settings.
    """
    if options.out if options.measured else options.centres is not None:
        name = "--out" if options.measured else "--centres"
        cause = (
            "nothing is written with --measured." if options.measured else "it needs --measured."
        )
        raise DesignError(name, f"{cause} Leave it out.")
    if options.measured:
        _advise(options.measured, 60 if options.centres is None else options.centres)
    else:
        _write(options.out or Path("out", "test-piece"))
    return 0


def _write(folder: Path) -> None:
    from gearcad.design.output import Output
    from gearcad.export.dxf import dxf_bytes
    from gearcad.export.folder import write_folder
    from gearcad.export.meshes import stl_bytes
    from gearcad.export.svg import svg_bytes
    from gearcad.manufacture.coupon import NOMINAL, piece_solid
    from gearcad.parts.part import CUT_LAYER
    from gearcad.parts.tessellation import triangulate

    solid, output = piece_solid(), Output()
    drawing = {CUT_LAYER: (solid.outer, *solid.holes)}
    files = {
        "test-piece.stl": stl_bytes(triangulate(solid, output.mesh_tolerance), "test-piece"),
        "test-piece.dxf": dxf_bytes(drawing, output),
        "test-piece.svg": svg_bytes(drawing, output),
    }
    write_folder(folder, files, whole_build=False)
    print(f"Wrote {folder}: {', '.join(files)}")
    print("Measure its length and width, and then its window's, halfway up. If it were exact:")
    print(f"  gearcad test-piece --measured {' '.join(f'{each:g}' for each in NOMINAL)}")


def _advise(sizes: list[float], centres: float) -> None:
    """Print the [tolerances] that the measured sizes of the test piece give."""
    from gearcad.manufacture.coupon import NOMINAL, MachineErrors

    for name, size, nominal in zip(_NAMES, sizes, NOMINAL, strict=True):
        if not abs(size - nominal) <= _FURTHEST:
            cause = f"{name} is {size:g}, and should be near {nominal:g} mm. Check the order."
            raise DesignError("--measured", cause)
    if not 0 < centres < 1e4:
        raise DesignError("--centres", "it is the centre distance in millimetres, such as 60.")
    errors = MachineErrors.of(*sizes)
    for way, excess, scale in zip(("Along", "Across"), errors.excess, errors.scale, strict=True):
        print(f"# {way}: {excess:+.3f} mm of material on each face, at a scale of {1 + scale:.4f}.")
    print("[tolerances]")
    print(f'profile = "{errors.profile:g} mm"')
    print(f'center_distance = "{errors.center_distance(centres):g} mm"  # add the play of the pins')

"""``gearcad freecad``."""

import argparse
from pathlib import Path

from gearcad.cli.common import Commands, add_command, progress


def register(commands: Commands) -> None:
    parser = add_command(commands, "freecad", run, "gearcad freecad install")
    parser.add_argument("action", choices=["install"], help="install the workbench, or update it")
    parser.add_argument(
        "--freecad",
        type=Path,
        metavar="PROGRAM",
        help="FreeCAD's console program, freecadcmd; looked for unless given",
    )


def run(options: argparse.Namespace) -> int:
    """Install the FreeCAD workbench.

    It goes in FreeCAD's user folder, with any packages that FreeCAD's Python lacks.
    FreeCAD's own files are not changed.
    """
    from gearcad.plugins.freecad_host import survey
    from gearcad.plugins.freecad_install import install

    host = survey(options.freecad)
    for line in install(host, progress):
        print(line)
    print(f"Next: start FreeCAD {host.version}, and choose the workbench gearcad.")
    return 0

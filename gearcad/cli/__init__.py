"""The ``gearcad`` command.

Each module named in ``COMMANDS`` has ``register(commands)``, which adds its parsers and sets
``run``. They import the library inside ``run`` only, so that ``--help`` is instant.
"""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from gearcad.errors import GearcadError
from gearcad.version import __version__

COMMANDS = (
    "new",
    "build",
    "studio",
    "sweep",
    "optimize",
    "simulate",
    "inspect",
    "coupon",
    "freecad",
)

_EPILOG = """\
to start:
  gearcad new ellipse
  gearcad build ellipse.toml

exit codes: 0 done, perhaps with warnings; 1 the gears would not work; 2 bad input
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    if arguments is None:
        # The libraries make many lasting objects as they load. Searching those for garbage, then
        # and again on exit, would take a sixth of a short run.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    parser = argparse.ArgumentParser(
        prog="gearcad",
        description="Noncircular spur, face and bevel gears, cut by simulation and verified.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gearcad {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        import_module(f"gearcad.cli.{name}").register(commands)
    options = parser.parse_args(arguments)
    if "run" not in options:
        parser.print_help()
        return 0
    try:
        return int(options.run(options))
    except GearcadError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Interrupted. No file was left half written.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # As in `gearcad check --json | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141

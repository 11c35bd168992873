"""``gearcad new``."""

import argparse
from pathlib import Path

from gearcad import starters
from gearcad.cli.common import Commands, add_command
from gearcad.errors import DesignError, OutputError


def register(commands: Commands) -> None:
    parser = add_command(commands, "new", run, "gearcad new ellipse my-gears.toml")
    parser.add_argument(
        "template", nargs="?", metavar="TEMPLATE", help="with none, they are listed"
    )
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="the template's name unless given"
    )
    parser.add_argument("--force", action="store_true", help="replace a file that exists")


def run(options: argparse.Namespace) -> int:
    """Write a commented starter design or script."""
    known = starters.templates()
    if options.template is None:
        column = max(map(len, known))
        for name, path in known.items():
            print(f"  {name:<{column}}  {starters.purpose(path)}")
        return 0
    from gearcad.export.folder import write_file

    if options.template not in known:
        raise DesignError("TEMPLATE", f'"{options.template}" is not one of {", ".join(known)}.')
    template = known[options.template]
    target = options.file or Path(template.name)
    copies = {target: template.read_bytes()}
    for companion in starters.companions(template):
        path, data = target.with_name(companion.name), companion.read_bytes()
        if not path.is_file() or path.read_bytes() != data:
            copies[path] = data
    for path in copies:
        if path.exists() and not options.force:
            raise OutputError(f"{path} exists already. Choose another place, or add --force.")
    for path, data in copies.items():
        write_file(path, data, replace=True)
        print(f"Wrote {path}")
    if target.suffix == ".toml":
        print(f"Next: gearcad build {target}")
    return 0

"""Installing the workbench in a FreeCAD's user folder: all of it, or nothing."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from gearcad import starters
from gearcad.errors import OutputError
from gearcad.export.folder import write_file
from gearcad.export.staging import staging_folder
from gearcad.plugins import freecad_packages
from gearcad.plugins.freecad_host import Host
from gearcad.plugins.freecad_needs import packages_folder

_CORE = Path(__file__).parent.parent
_MARKER = "INSTALLED.txt"
_NOTICE = b"`gearcad freecad install` wrote this folder, and replaces it whole when run again.\n"


def install(host: Host, progress: Callable[[str], None]) -> list[str]:
    """Install the addon and the packages that FreeCAD lacks, and say what was done."""
    addon = host.user_folder / "Mod" / "gearcad"
    packages = packages_folder(host.user_folder, host.python)
    names = freecad_packages.lacking(host)
    if not _is_ours(packages):
        raise OutputError(f"{packages} is in the way: gearcad did not write it. Move it.")
    try:
        host.user_folder.mkdir(parents=True, exist_ok=True)
        with staging_folder(host.user_folder) as scratch:
            staged = {packages: Path(scratch, "packages")}
            done = ["FreeCAD's Python has all the packages that gearcad needs."]
            if names:
                progress(f"Fetching {', '.join(names)} for FreeCAD's Python {host.python}")
                provided = freecad_packages.fetch(host, names, staged[packages])
                done = [f"Provided {', '.join(provided)} in {packages}"]
            if _is_ours(addon):
                staged[addon] = Path(scratch, "addon")
                for name, source in _addon_files():
                    write_file(staged[addon] / name, source.read_bytes())
                done.append(f"Installed the workbench in {addon}")
            else:
                done.append(f"Left {addon} as it is, since this command did not write it.")
            _move_in(staged)
    except OutputError:
        raise
    except OSError as error:
        cause = f"Cannot write in {host.user_folder}: {error.strerror or error}."
        raise OutputError(f"{cause} Close FreeCAD, and check that there is room.") from None
    return done


def _is_ours(folder: Path) -> bool:
    """False for the Addon Manager's copy, and for a link to a checkout."""
    return not os.path.lexists(folder) or (not folder.is_symlink() and (folder / _MARKER).is_file())


def _addon_files() -> Iterator[tuple[Path, Path]]:
    """Each file's name in the addon, and its source in a checkout or an installed wheel."""
    root = _CORE.parent
    manifest = _CORE / "package.xml"
    yield Path("package.xml"), manifest if manifest.is_file() else root / "package.xml"
    if starters.FOLDER.parent != _CORE:
        for path in filter(Path.is_file, sorted(starters.FOLDER.iterdir())):
            yield Path(_CORE.name, "templates", path.name), path
    for package in (_CORE, root / "freecad" / "gearcad"):
        for path in sorted(package.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                yield path.relative_to(root), path


def _move_in(staged: dict[Path, Path]) -> None:
    """Put each new folder in place of the old. If one cannot be moved, put all back."""
    for new in staged.values():
        write_file(new / _MARKER, _NOTICE)
    moved = []
    try:
        for place, new in staged.items():
            place.parent.mkdir(parents=True, exist_ok=True)
            for source, target in ((place, new.with_suffix(".old")), (new, place)):
                if source.exists():
                    source.rename(target)
                    moved.append((source, target))
    except BaseException:
        for source, target in reversed(moved):
            target.rename(source)
        raise

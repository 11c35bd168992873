"""Putting files on disk: all of them or none, and never over a file that gearcad did not write."""

import hashlib
import json
import os
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from gearcad.errors import OutputError
from gearcad.export.staging import staging_folder

LEDGER = ".gearcad.json"
"""In each output folder: the digests of the files that gearcad wrote there."""
PREVIOUS = "previous"
"""The subfolder for an earlier build's files that the latest build did not replace."""


def write_folder(folder: Path, files: Mapping[str, bytes], whole_build: bool = True) -> list[Path]:
    """Write the files. After a ``whole_build``, no earlier build's file is left beside them."""
    with _explained(folder):
        ledger = _read_ledger(folder)
        for name, data in files.items():
            path = folder / name
            if os.path.lexists(path) and _digest_of(path) not in [
                *ledger.get(name, ()),
                _digest(data),
            ]:
                raise OutputError(
                    f"{path} is in the way: gearcad did not write it, or it was edited since. "
                    "Move it, or choose another output folder."
                )
        folder.mkdir(parents=True, exist_ok=True)
        # The ledger goes first and keeps what is there, so a kill at any moment disowns no file.
        owned = {
            name: [digest]
            for name in ledger
            if (digest := _digest_of(folder / name)) in ledger[name]
        }
        stale = [name for name in owned if whole_build and name not in files]
        entries = owned | {
            name: [*owned.get(name, []), _digest(data)] for name, data in files.items()
        }
        with staging_folder(folder) as new, staging_folder(folder) as old:
            staged = {LEDGER: json.dumps(entries, indent=1).encode(), **files}
            for name, data in staged.items():
                (new / name).write_bytes(data)
            with _uninterrupted(), _restoring(folder, old) as changed:
                for name in staged:
                    with _unlocked(folder / name):
                        if (folder / name).is_file():
                            shutil.copy2(folder / name, old / name)
                        (new / name).replace(folder / name)
                    changed.append(name)
                for name in stale:
                    with _unlocked(folder / name):
                        (folder / name).replace(old / name)
                    changed.append(name)
                if stale:
                    earlier = {name: (old / name).read_bytes() for name in stale}
                    write_folder(folder / PREVIOUS, earlier, whole_build=False)
    return [folder / name for name in files]


def retire(folder: Path) -> bool:
    """Move an earlier build's files aside after a refusal. True if there were any."""
    if not any((folder / name).is_file() for name in _read_ledger(folder)):
        return False
    write_folder(folder, {})
    return True


def write_file(path: Path, data: bytes, replace: bool = False) -> None:
    """Write one file whole. One that exists already is kept unless ``replace`` is set."""
    with _explained(path):
        if os.path.lexists(path) and not replace:
            raise OutputError(f"{path} exists already. Choose another name, or add --force.")
        path.parent.mkdir(parents=True, exist_ok=True)
        with staging_folder(path.parent) as staging:
            staged = staging / path.name
            staged.write_bytes(data)
            staged.replace(path)


def _read_ledger(folder: Path) -> dict[str, list[str]]:
    """A damaged ledger owns nothing, and no ledger can own a file outside its folder."""
    with suppress(OSError, ValueError, AttributeError, RecursionError):
        entries = json.loads((folder / LEDGER).read_bytes()).items()
        return {
            name: known
            for name, known in entries
            if name == Path(name).name and type(known) is list
        }
    return {}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _digest_of(path: Path) -> str:
    return _digest(path.read_bytes()) if path.is_file() and not path.is_symlink() else "none"


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OutputError:
        raise
    except OSError as error:
        advice = "Earlier results are as they were. Make room or choose another place."
        raise OutputError(f"Cannot write {path}: {error.strerror or error}. {advice}") from None


@contextmanager
def _unlocked(path: Path) -> Iterator[None]:
    """On Windows, a file that a CAD program has open can be neither replaced nor moved."""
    try:
        yield
    except PermissionError:
        raise OutputError(
            f"Cannot replace {path}. If another program has it open, close it there, or else "
            "choose another output folder. Earlier results are as they were."
        ) from None


@contextmanager
def _restoring(folder: Path, old: Path) -> Iterator[list[str]]:
    """After any trouble, the files that are listed as changed become what they are in ``old``."""
    changed: list[str] = []
    try:
        yield changed
    except BaseException:
        for name in reversed(changed):
            if (old / name).exists():
                (old / name).replace(folder / name)
            else:
                (folder / name).unlink()
        raise


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C while finished files are moved into place."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or handler is None:
        yield
        return
    caught = []
    signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if caught:
        signal.raise_signal(signal.SIGINT)

"""A hidden folder in which files are made, before they are moved to their place."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def staging_folder(parent: Path) -> Iterator[Path]:
    """An ordinary folder, which is removed afterwards.

    A temporary folder of the standard library is for its owner alone. On Windows its files keep
    those rights when they are moved out, and colleagues could not open them.
    """
    folder = parent / f".gearcad-{secrets.token_hex(6)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)

"""Noncircular gears and curved face gears, cut by simulation and verified in mesh.

The names in ``__all__`` are the public interface. Each is imported when it is first used, so
that importing gearcad costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gearcad.version import __version__ as __version__

if TYPE_CHECKING:
    from gearcad._public import *  # noqa: F403 - so that editors and type checkers see the names


def __getattr__(name: str) -> Any:
    # Looking for a submodule must not load the library: `from gearcad import cli` comes here first.
    if name[0].isupper() or name in (
        "__all__",
        "build",
        "load_design",
        "optimize",
        "register_cadquery",
        "sweep",
    ):
        public = import_module("gearcad._public")
        if name == "__all__" or name in public.__all__:
            return getattr(public, name)
    raise AttributeError(f"module 'gearcad' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__getattr__("__all__"), "__version__"])

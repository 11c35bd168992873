"""What the Python halves of FreeCAD's objects share."""

import sys
import weakref
from typing import Any, Literal

from gearcad.errors import GearcadError


class Stateless:
    """A proxy that saves nothing of its own: all that matters is in plain properties."""

    def dumps(self) -> None:
        return None

    def loads(self, state: Any) -> None:
        return None

    # The names that FreeCAD used before 0.21.2.
    __getstate__ = dumps
    __setstate__ = loads


def without_traceback(message: str) -> GearcadError:
    """An error to raise from ``execute``, which is the only way to mark an object as failed.

    FreeCAD prints the traceback of whatever is raised there. Tracebacks are therefore off until it
    lets go of this error, which it does as soon as it has read it.
    """
    error = GearcadError(message)
    weakref.finalize(error, _limit_tracebacks, getattr(sys, "tracebacklimit", None))
    _limit_tracebacks(0)
    return error


def _limit_tracebacks(limit: int | None) -> None:
    if limit is None:
        vars(sys).pop("tracebacklimit", None)
    else:
        sys.tracebacklimit = limit


def is_replaying(document: Any) -> bool:
    """Whether values are changing because of opening, undo or redo, and not by an edit."""
    return bool(document.Restoring or document.Transacting)


def is_a(thing: Any, kind: Literal["Pair", "Gear"]) -> bool:
    """Told by name, as a document tells it, so that asking imports nothing."""
    proxy = type(getattr(thing, "Proxy", None))
    return (proxy.__module__, proxy.__name__) == ("freecad.gearcad.objects", kind)


def gears_of(pair: Any) -> list[Any]:
    """Found by their own links, which unlike the pair's stay right when objects are copied."""
    gears = {gear.Name: gear for gear in pair.InList if is_a(gear, "Gear") and gear.Pair == pair}
    return sorted(gears.values(), key=lambda gear: gear.ID)


def is_unused(gear: Any) -> bool:
    """Whether nothing is built on a gear, so that it can go with its pair or its stage."""
    return all(user == gear.Pair or user.isDerivedFrom("App::Part") for user in gear.InList)

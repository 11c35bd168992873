"""Results and errors in the form in which the page is sent them."""

import json
import traceback
from collections.abc import Callable, Sequence
from typing import Any

from gearcad.errors import DesignError, GearcadError, Option, Remedy, describe_remedy, ways_out


def answer(work: Callable[..., dict[str, Any]], *arguments: Any) -> bytes:
    """The work's result as JSON, or else what went wrong, under ``error``."""
    try:
        return json.dumps(work(*arguments), allow_nan=False).encode()
    except Exception as error:
        return json.dumps({"error": explained(error)}).encode()


def remedy_buttons(remedy: Remedy, options: Sequence[Option]) -> dict[str, Any]:
    """The remedy in words, and each option with the words for its button."""
    offered = ways_out(remedy, options)
    buttons = [{"remedy": each.remedy, "advice": str(each)} for each in offered]
    return {"remedy": remedy, "advice": describe_remedy(remedy), "options": buttons}


def explained(error: Exception) -> dict[str, Any]:
    """An error as the page shows it. One that was not raised on purpose is also printed."""
    if isinstance(error, DesignError):
        return {
            "key": error.key,
            "cause": error.cause,
            **remedy_buttons(error.remedy, error.options),
        }
    if isinstance(error, GearcadError):
        return {"key": "", "cause": str(error)}
    traceback.print_exception(error)
    return {"key": "", "cause": f"gearcad failed on this design: {error!r}"}

"""The errors that gearcad raises on purpose."""

import json
from collections.abc import Mapping
from typing import Any

Remedy = Mapping[str, Any]
"""New values for dotted design keys that remove a problem. ``None`` removes the key."""


class GearcadError(Exception):
    """Base of every error that gearcad raises on purpose."""


class DesignError(GearcadError, ValueError):
    """Bad input: names the ``key``, the ``cause`` and, where one is known, a ``remedy``."""

    def __init__(self, key: str, cause: str, remedy: Remedy | None = None) -> None:
        super().__init__(key, cause, remedy)
        self.key = key
        self.cause = cause
        self.remedy: dict[str, Any] = dict(remedy or {})

    def __str__(self) -> str:
        return f"{self.key}: {self.cause} {describe_remedy(self.remedy)}".strip()


class PairFailedError(GearcadError):
    """Part files were asked for, without force, of a pair that would not run."""


class OutputError(GearcadError, OSError):
    """A file could not be written. Earlier results are left as they were."""


def describe_remedy(remedy: Remedy) -> str:
    """The remedy as a sentence, with its values as a design file spells them."""
    steps = [
        f"removing {key}" if value is None else f"{key} = {json.dumps(value, ensure_ascii=False)}"
        for key, value in remedy.items()
    ]
    return f"Try {' and '.join(steps)}." if steps else ""


def millimetres(length: float, digits: int = 6) -> str:
    """A length for a remedy. It carries its unit, so it also holds in an inch design."""
    return f"{length:.{digits}g} mm"

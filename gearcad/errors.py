"""The errors that gearcad raises on purpose."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Remedy = Mapping[str, Any]
"""New values for dotted design keys that remove a problem. ``None`` removes the key."""


@dataclass(frozen=True)
class Option:
    """One of several ways out of a problem. ``cost`` says in a phrase what taking it changes."""

    remedy: Remedy
    cost: str = ""

    def __str__(self) -> str:
        return (
            describe_remedy(self.remedy).removesuffix(".")
            + f" ({self.cost})" * bool(self.cost)
            + "."
        )


class GearcadError(Exception):
    """Base of every error that gearcad raises on purpose."""


class DesignError(GearcadError, ValueError):
    """Bad input: names the ``key``, the ``cause`` and, where one is known, a ``remedy``.

    Where there is a choice, ``options`` has the best few remedies, of which that is the first.
    """

    stage = 1
    """The number of the train's stage in which it arose."""

    def __init__(
        self, key: str, cause: str, remedy: Remedy | None = None, options: Iterable[Option] = ()
    ) -> None:
        self.key, self.cause, self.options = key, cause, tuple(options)
        self.remedy: dict[str, Any] = dict(self.options[0].remedy if self.options else remedy or {})
        super().__init__(key, cause, self.remedy, self.options)

    def reworded(self, key: str, cause: str, remedy: Callable[[Remedy], Remedy]) -> "DesignError":
        """The same kind of error, with each of its remedies put through a function."""
        options = (Option(remedy(each.remedy), each.cost) for each in self.options)
        return type(self)(key, cause, remedy(self.remedy), options)

    def renamed(self, table: str, name: str) -> "DesignError":
        """The same error, with the keys of one table under another ``name``."""

        def moved(path: str) -> str:
            is_own = path.startswith(f"{table}.") and not path.startswith(f"{name}.")
            return name + path.removeprefix(table) if is_own else path

        def all_moved(remedy: Remedy) -> Remedy:
            return {moved(path): value for path, value in remedy.items()}

        return self.reworded(moved(self.key), self.cause, all_moved)

    def __str__(self) -> str:
        return f"{self.key}: {self.cause} {describe_ways(self.remedy, self.options)}".strip()


class SlipError(ValueError):
    """A value that cannot be read, with what was probably ``meant``."""

    def __init__(self, problem: str, *meant: Any) -> None:
        super().__init__(problem)
        self.meant = meant


class NoRoomError(DesignError):
    """A gear is too small for a feature of its body. The build then looks for a way to keep it."""


class TeethTooLargeError(DesignError):
    """The curve cannot carry teeth of this size. The build then looks for a remedy."""


class ConvergenceError(TeethTooLargeError):
    """A solver did not reach its tolerance. That happens on extreme shapes, as with large teeth."""

    @classmethod
    def of(cls, unknown: str) -> "ConvergenceError":
        return cls("curve", f"gearcad could not solve for {unknown} to its tolerance.")


class PairFailedError(GearcadError):
    """Part files were asked for, without force, of gears that would not run."""


class OutputError(GearcadError, OSError):
    """A file could not be written. Earlier results are left as they were."""


def describe_remedy(remedy: Remedy) -> str:
    """The remedy as a sentence, with its values as a design file spells them."""
    steps = [
        f"removing {key}" if value is None else f"{key} = {as_toml(value)}"
        for key, value in remedy.items()
    ]
    return f"Try {' and '.join(steps)}." if steps else ""


def ways_out(remedy: Remedy, options: Sequence[Option]) -> Sequence[Option]:
    """Of an error or a finding: its options, or else its one remedy, or else nothing."""
    return options or [Option(remedy)] * bool(remedy)


def describe_ways(remedy: Remedy, options: Sequence[Option]) -> str:
    """Each of `ways_out` as a sentence."""
    ways = [str(each) for each in ways_out(remedy, options)]
    return " ".join([*ways[:1], *(f"Or t{each[1:]}" for each in ways[1:])])


def as_toml(value: Any) -> str:
    """A value as a design file spells it. That is as JSON does, except for a table."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {as_toml(each)}" for key, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def millimetres(length: float, digits: int = 6) -> str:
    """A length for a remedy. It carries its unit, so it also holds in an inch design."""
    return f"{length:.{digits}g} mm"

"""Remedies come in groups that each give up something different, with the least change first."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from gearcad.errors import Remedy

Groups = list[Iterable[Remedy]]


@dataclass(frozen=True)
class _MarkedGroup:
    remedies: Iterable[Remedy]

    def __iter__(self) -> Iterator[Remedy]:
        return iter(self.remedies)


class MoreTeeth(_MarkedGroup):
    """A group that ends in ever more teeth, so that each takes longer to build than the last.

    The group after it keeps the law or the shape too, so a search may turn to that halfway.
    """


class LastResort(_MarkedGroup):
    """A group that is tried only if no earlier one has a remedy."""


def screened(
    group: Iterable[Remedy], screen: Callable[[Iterable[Remedy]], Iterable[Remedy]]
) -> Iterable[Remedy]:
    """Those of the group that pass the screen, as a group of the same kind."""
    return type(group)(screen(group)) if isinstance(group, _MarkedGroup) else screen(group)

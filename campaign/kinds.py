"""The kinds of design that a campaign draws, and which of them each seed tries."""

from collections.abc import Callable
from dataclasses import dataclass

from campaign.designs import Tables, random_design
from campaign.pair_trial import try_pair
from campaign.service_trial import random_service, try_service
from campaign.set_designs import random_set
from campaign.set_trial import try_set
from campaign.shape_designs import random_shape
from campaign.shape_trial import try_shape
from campaign.train_designs import random_train
from campaign.train_trial import try_train
from campaign.trial import Outcome
from campaign.variant_designs import random_bevel, random_program, random_stepped

STEP_EVERY = 5
"""One seed in so many has its STEP files read back. It shares no factor with the kinds' turns."""


@dataclass(frozen=True)
class Kind:
    """``turns`` is how often it comes up in each round of seeds."""

    turns: int
    draw: Callable[[int], Tables]
    attempt: Callable[[Tables, bool], Outcome]

    def trial(self, seed: int) -> Outcome:
        return self.attempt(self.draw(seed), seed % STEP_EVERY == 0)


KINDS = {
    "pairs": Kind(11, random_design, try_pair),
    "bevels": Kind(2, random_bevel, try_pair),
    "steps": Kind(1, random_stepped, try_pair),
    "programs": Kind(2, random_program, try_pair),
    "trains": Kind(2, random_train, try_train),
    "sets": Kind(2, random_set, try_set),
    "shapes": Kind(1, random_shape, try_shape),
    "service": Kind(2, random_service, try_service),
}
_ROUND = [name for name, kind in KINDS.items() for _ in range(kind.turns)]


def kind_of(seed: int) -> str:
    return _ROUND[seed % len(_ROUND)]

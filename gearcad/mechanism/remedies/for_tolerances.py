"""Changes with which gears run within their tolerances. None touches the shape or the law."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from gearcad.analysis.play import AsMade, with_margin
from gearcad.errors import Remedy, millimetres
from gearcad.mechanism.layout import LaidStage
from gearcad.mechanism.plan import origin_of
from gearcad.mechanism.remedies.groups import Groups
from gearcad.results import Study

_MORE_BACKLASH = (1, 1.25, 1.6)
_LARGER = (1.3, 1.7, 2.5, 4, 7)
_SPARE_CLEARANCE = 0.05
"""In modules."""
_DEEPEST = 1.8
"""In modules: of a dedendum. A usual cutter's tip comes to a point soon after."""


def for_tolerances(stages: Sequence[LaidStage], number: int, study: Study) -> Groups:
    """More backlash and deeper roots at the same size; or else larger gears."""
    plan, module, figures = (
        stages[number - 1].plan,
        stages[number - 1].sized.module,
        study.find(AsMade),
    )
    origin, teeth = origin_of(plan, [each.plan for each in stages]), plan.teeth
    assert figures is not None
    assert teeth is not None

    def with_room(factor: float) -> Iterator[Remedy]:
        clearance = figures.tip_clearance + (teeth.dedendum - teeth.addendum) * module * (
            factor - 1
        )
        deeper = teeth.dedendum - clearance / (factor * module) + _SPARE_CLEARANCE
        roots = {"teeth.dedendum": math.ceil(20 * deeper) / 20} if clearance < 0 else {}
        for more in _MORE_BACKLASH if deeper <= _DEEPEST else ():
            needed = with_margin(more * (figures.backlash - min(figures.free_play, 0)))
            binds = figures.free_play < 0 or more > 1
            yield plan.keys.remedy(
                {**({"teeth.backlash": millimetres(needed)} if binds else {}), **roots}
            )

    def larger(factor: float) -> Iterator[Remedy]:
        size: dict[str, object] = {"teeth.count": stages[origin.keys.number - 1].sized.count}
        if distance := origin.mate.center_distance:
            size |= {
                "mate.center_distance": millimetres(factor * distance, 3),
                "teeth.module": None,
            }
        else:
            size["teeth.module"] = millimetres(factor * module, 2)
        return (origin.keys.remedy(size) | dict(each) for each in islice(with_room(factor), 1))

    is_tight = min(figures.free_play, figures.tip_clearance) < 0
    return [with_room(1) if is_tight else (), chain.from_iterable(map(larger, _LARGER))]

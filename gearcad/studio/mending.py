"""Changes that take several keys to make: each is followed through until the design runs."""

import re
from collections.abc import Iterator, Mapping
from enum import IntEnum
from typing import Any

from gearcad.design.design import Design
from gearcad.design.keys import entries
from gearcad.design.mate import MATE_KINDS, Mate
from gearcad.errors import DesignError, Remedy, as_toml, millimetres, ways_out
from gearcad.explore.editing import edited
from gearcad.mechanism.build import build_mechanism, pitch_mechanism
from gearcad.mechanism.model import Mesh
from gearcad.studio.design_folder import DesignFolder
from gearcad.studio.edits import table_in
from gearcad.studio.last_build import built

_MOST_REMEDIES = 8
_LOBE_FACTORS = 2, 3, 4
"""A mate that cannot be as small as it was is tried at these multiples of the driver's lobes."""
_INTENT = re.compile(r"(stage\.\d+\.)?(curve(\..*)?|mate|mate\.type|teeth)|stage(\.\d+)?|planetary")
"""The keys that say what the user came for, and that no remedy may change unasked."""
_WISHED = "mate.center_distance", "mate.lobes", "mate.shaft_angle", "teeth.module"
"""Those that a wish fixes besides."""


class _Fault(IntEnum):
    """What is still wrong after some remedies, the least first."""

    NOTHING, FAILURE, REFUSAL, REFUSAL_OF_A_KEPT_KEY = range(4)


def with_mate(
    folder: DesignFolder, text: str, template: str, table: str, kind: str
) -> dict[str, Any]:
    """The ``text`` with another kind of mate, and a ``notice`` of all else that had to change."""
    if not re.fullmatch(r"(stage\.\d+\.)?mate", table) or kind not in MATE_KINDS:
        raise DesignError(f"{table[:60]}.type", f"it must be one of {', '.join(MATE_KINDS)}.")
    prefix, asked = table.removesuffix("mate"), {f"{table}.type": kind}
    text, before = edited(text, asked), text
    changes: dict[str, Any] = dict(_unsuited(table_in(before, table), prefix, kind))
    try:
        design = folder.design(before, template)
        number = design.curve.stages + (int(prefix.split(".")[1]) if prefix else -1)
        mesh = pitch_mechanism(design, quick=True).meshes[number]
    except (DesignError, IndexError):  # It is the mate, perhaps, that is being put right.
        changes |= _remedies(folder, edited(text, changes), template, tried=True)[0]
    else:
        if f"{table}.center_distance" in changes:
            changes |= _same_teeth(design, mesh, prefix)
        changes |= _until_it_runs(folder, edited(text, changes), template, mesh, table)
    return {
        "text": edited(text, changes),
        "notice": notice_of("To suit the new mate, gearcad chose", changes),
    }


def made_to_run(folder: DesignFolder, text: str) -> dict[str, Any]:
    """The ``text`` with the remedies that leave its curves alone, and a ``notice`` of them."""
    changes, fault = _remedies(folder, text, "", True, *_WISHED)
    changes = changes if fault is _Fault.NOTHING else {}
    return {
        "text": edited(text, changes),
        "notice": notice_of("For it to run, gearcad chose", changes),
    }


def notice_of(opening: str, changes: Remedy) -> str:
    """A sentence about changes that the user did not ask for; nothing if there are none."""
    steps = [
        f"no {key}" if value is None else f"{key} = {as_toml(value)}"
        for key, value in changes.items()
    ]
    return f"{opening} {', '.join(steps)}." if steps else ""


def _unsuited(given: Mapping[str, Any], prefix: str, kind: str) -> Iterator[tuple[str, None]]:
    return (
        (f"{prefix}mate.{name}", None)
        for name in entries(Mate)
        if name in given and not MATE_KINDS[kind].takes(name)
    )


def _same_teeth(design: Design, mesh: Mesh, prefix: str) -> Remedy:
    """A centre distance that goes may have been what gave the teeth their size."""
    teeth = design.teeth
    if not teeth or (teeth.count and teeth.metric.module):
        return {}
    if teeth.count:
        return {f"{prefix}teeth.module": millimetres(mesh.sized.module)}
    return {f"{prefix}teeth.count": mesh.sized.count}


def _until_it_runs(
    folder: DesignFolder, text: str, template: str, mesh: Mesh, table: str
) -> Remedy:
    """The smallest mate that runs with these teeth; or else one that runs with others."""
    own, mates = mesh.pair.lobes
    sizes = [{}, *({f"{table}.lobes": own * each} for each in _LOBE_FACTORS if own * each > mates)]
    attempts = []
    for size in sizes:
        changes, fault = _remedies(folder, edited(text, size), template, False, f"{table}.lobes")
        if fault is _Fault.NOTHING:
            return size | changes
        attempts.append((fault, size | changes))
    nearest = min(attempts, key=lambda each: each[0])[1]
    changes, fault = _remedies(folder, edited(text, nearest), template, tried=True)
    if fault is _Fault.NOTHING:
        return nearest | changes
    # Other stages are left as they were, for the user to lay out.
    stage = table.removesuffix("mate")
    return {key: value for key, value in nearest.items() if stage or not key.startswith("stage.")}


def _remedies(
    folder: DesignFolder, text: str, template: str, tried: bool, *kept: str
) -> tuple[dict[str, Any], _Fault]:
    """The remedies taken, none of which touches the ``kept`` keys, and what is left wrong.

    Only ``tried`` remedies can mend a failure, and finding them takes several builds.
    """
    changes: dict[str, Any] = {}
    fault = _Fault.REFUSAL
    for _ in range(_MOST_REMEDIES):
        try:
            design = folder.design(edited(text, changes), template)
            mechanism = built(design) if tried else build_mechanism(design, advise=False)
        except DesignError as error:
            fault = _Fault.REFUSAL_OF_A_KEPT_KEY if error.key in kept else _Fault.REFUSAL
            options = ways_out(error.remedy, error.options)
        else:
            if mechanism.verdict != "fail":
                return changes, _Fault.NOTHING
            worst = mechanism.findings[0]
            fault, options = _Fault.FAILURE, ways_out(worst.remedy, worst.options)
        free = (
            each.remedy
            for each in options
            if not any(key in kept or _INTENT.fullmatch(key) for key in each.remedy)
        )
        if not (remedy := next(free, None)):
            break
        changes |= remedy
    return changes, fault

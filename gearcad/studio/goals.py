"""What people come to the studio for: each goal has its wishes to fill in, and its templates."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gearcad.design.keys import Number, entries
from gearcad.errors import DesignError
from gearcad.studio import wishes
from gearcad.studio.design_folder import DesignFolder
from gearcad.studio.mending import made_to_run
from gearcad.studio.wishes import Wish


@dataclass(frozen=True)
class Goal:
    """The first of its ``templates`` is its picture. ``upload`` invites a file, if it takes one."""

    name: str
    title: str
    about: str
    templates: str
    wishes: tuple[type[Wish], ...] = ()
    upload: str = ""


GOALS = (
    Goal(
        "shape",
        "A shape of mine",
        "Bring a drawing or a table of points, and get the gear and its mate.",
        "heart cat star square nautilus outline table oval eccentric fourier",
        upload="Drop an SVG or DXF drawing here, or a CSV or xlsx table of points.",
    ),
    Goal(
        "motion",
        "A motion that I need",
        "A quick return, a swing of speed, a formula or a table.",
        "ellipse motion ratio formula rack sector steep-law ring",
        (wishes.QuickReturn, wishes.SpeedSwing, wishes.SpeedLaw),
        "Or drop a CSV or xlsx table here, of the driven angle or the speed ratio by driver angle.",
    ),
    Goal(
        "train",
        "A train",
        "Several stages, for a large reduction, a steep law or a traced path.",
        "oval-chain steep-law transplanter bevel-train",
        (wishes.Reducer,),
    ),
    Goal(
        "planetary",
        "A planetary set",
        "A sun, planets and a ring, round or lobed.",
        "planetary-lobed planetary planetary-motor planetary-print",
        (wishes.PlanetaryReducer,),
    ),
    Goal(
        "corner",
        "Round a corner",
        "Bevel gears or a face gear, at a steady or a varying speed.",
        "bevel-oval bevel face crown bevel-train",
        (wishes.CornerDrive,),
    ),
    Goal(
        "pump",
        "A pump",
        "A vane pump, a flow meter or a hydraulic motor.",
        "pump oval planetary-motor",
        (wishes.VanePump,),
    ),
)
WISHES = {wish.name: wish for goal in GOALS for wish in goal.wishes}


def goals() -> list[dict[str, Any]]:
    """As the page shows them."""
    return [
        vars(goal) | {"templates": goal.templates.split(), "wishes": [*map(_form, goal.wishes)]}
        for goal in GOALS
    ]


def wished(folder: DesignFolder, name: str, typed: Mapping[str, Any]) -> dict[str, Any]:
    """The ``text`` of a design for what was typed in a wish's fields."""
    if name not in WISHES:
        raise DesignError("wish", f"it must be one of {', '.join(WISHES)}.")
    known = entries(WISHES[name])
    values = {key: value for key, value in typed.items() if str(value).strip()}
    for key in values.keys() - known.keys():
        raise DesignError(f"wish.{key[:60]}", "this wish has no such field.")
    for key, entry in known.items():
        if entry.required and key not in values:
            raise DesignError(f"wish.{key}", f"it is missing. Try {entry.key.example}.")
    wish = WISHES[name](**values)
    answer = made_to_run(folder, wish.text())
    return answer | {"notice": f"{wish.purpose()} {answer['notice']}".strip()}


def _form(wish: type[Wish]) -> dict[str, Any]:
    fields = [
        {
            "name": name,
            "label": entry.key.help,
            "example": entry.key.example,
            "unit": entry.key.unit if isinstance(entry.key, Number) else None,
        }
        for name, entry in entries(wish).items()
    ]
    return {"name": wish.name, "title": inspect.getdoc(wish), "fields": fields}

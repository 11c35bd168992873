"""The table that turns a ring of teeth into a part."""

from dataclasses import dataclass
from typing import Annotated

from gearcad.design.keys import Length, Table


@dataclass(frozen=True, kw_only=True)
class Body(Table):
    """The body of the driver or of the driven part."""

    section = "body"
    width: Annotated[
        float | None,
        Length("The face width; the other part's, or 6 modules, unless given.", 10, low=0.01),
    ] = None
    bore: Annotated[float | None, Length("The diameter of the hole on the axis.", 8)] = None
    rim: Annotated[
        float | None,
        Length("Metal behind the roots of a ring, rack or face gear; 3 modules unless given.", 6),
    ] = None
    web: Annotated[
        float | None, Length("For a face gear: the thickness of a disc that fills its middle.", 4)
    ] = None

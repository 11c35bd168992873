"""A STEP assembly, put together from the text of its parts' files.

The kernel would translate every solid a second time. Here each part's entities are only numbered
afresh, and a few more are added to place and colour them. Those are the entities of AP214 that
OpenCascade writes for an assembly, and the tests compare the two.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from gearcad.mechanism.model import Mechanism
from gearcad.numerics import Reals
from gearcad.report.colours import Colour, solid_colour

_DATA = "\nDATA;\n"
_NUMBER = re.compile(r"#(\d+)(?![\d'])")
"""An entity's number. The kernel's one string with this sign in it is 'Context #1'."""


@dataclass(frozen=True)
class _Product:
    """The numbers of the entities by which a part is placed, each with its sign, as in ``#5``."""

    definition: str
    shape: str
    origin: str


class _Entities:
    """The data section of a STEP file, as it grows."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.count = 0

    def add(self, entity: str) -> str:
        """Append one entity, and return its number."""
        self.count += 1
        self.lines.append(f"#{self.count} = {entity};\n")
        return f"#{self.count}"

    def include(self, data: str) -> str:
        """Append another file's entities, and return them as they are now numbered."""
        if self.count:
            pieces = _NUMBER.split(data)
            pieces[1::2] = [f"#{int(each) + self.count}" for each in pieces[1::2]]
            data = "".join(pieces)
        last = data.rindex(";\n#") + len(";\n#")  # The kernel writes them in order.
        self.count = int(data[last : data.index(" ", last)])
        self.lines.append(data)
        return data


def assembly_text(mechanism: Mechanism, parts: Mapping[str, str]) -> str:
    """Every member, named, coloured and in mesh. ``parts`` has each STEP file's text by its stem.

    Equal members of one colour refer to one product.
    """
    entities, members = _Entities(), mechanism.members
    colours = map(solid_colour, mechanism.shaft_numbers)
    kinds = [(member.file, colour) for member, colour in zip(members, colours, strict=True)]
    products: dict[tuple[str, Colour], _Product] = {}
    for member, (file, colour) in zip(members, kinds, strict=True):
        if (file, colour) not in products:
            products[file, colour] = _part(entities, renamed(parts[file], member.name), colour)
    places = [_placement(entities, member.pose(0.0)) for member in members]
    whole = _assembly(entities, mechanism.stem, places)
    for number, (member, kind, place) in enumerate(zip(members, kinds, places, strict=True), 1):
        _occurrence(entities, whole, products[kind], place, f"'{number}','{member.name}'")
    header = next(iter(parts.values())).partition(_DATA)[0]
    return f"{header}{_DATA}{''.join(entities.lines)}ENDSEC;\nEND-ISO-10303-21;\n"


def renamed(text: str, name: str) -> str:
    """A part's file, with that name on its one product."""
    return re.sub(
        r"= PRODUCT\(\s*'[^']*',\s*'[^']*'", f"= PRODUCT('{name}','{name}'", text, count=1
    )


def _assembly(entities: _Entities, name: str, places: list[str]) -> _Product:
    """The product that holds the others. Its shape is only their places."""
    add = entities.add
    application = add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
    add(
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,"
        f"{application})"
    )
    discipline = add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
    product = add(f"PRODUCT('{name}','{name}','',({discipline}))")
    add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
    formation = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
    definition = add(f"PRODUCT_DEFINITION('design','',{formation},{stage})")
    length = add("( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) )")
    angle = add("( NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.) )")
    solid_angle = add("( NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT() )")
    accuracy = add(
        f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),{length},"
        "'distance_accuracy_value','confusion accuracy')"
    )
    context = add(
        f"( GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))\n"
        f"  GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))\n"
        "  REPRESENTATION_CONTEXT('Context #1','3D Context with UNIT and UNCERTAINTY') )"
    )
    origin = _placement(entities, np.eye(4))
    items = ",\n  ".join([origin, *places])
    shape = add(f"SHAPE_REPRESENTATION('',({items}),{context})")
    aspect = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
    add(f"SHAPE_DEFINITION_REPRESENTATION({aspect},{shape})")
    return _Product(definition, shape, origin)


def _part(entities: _Entities, file: str, colour: Colour) -> _Product:
    """The one product of a part's file, in that colour."""
    data = file[file.index(_DATA) + len(_DATA) : file.rindex("ENDSEC;")]
    # A file declares its protocol once, and the assembly does that.
    data = re.sub(r"#\d+ = APPLICATION_PROTOCOL_DEFINITION\([^;]*;\n", "", data, count=1)
    data = entities.include(data)
    definition = _numbers_in(data, "PRODUCT_DEFINITION")[0]
    shape, origin, solid, context = _numbers_in(data, "ADVANCED_BREP_SHAPE_REPRESENTATION")
    style = entities.add(f"COLOUR_RGB('',{_reals(colour)})")
    for wrapper in (
        "FILL_AREA_STYLE_COLOUR('',{})",
        "FILL_AREA_STYLE('',({}))",
        "SURFACE_STYLE_FILL_AREA({})",
        "SURFACE_SIDE_STYLE('',({}))",
        "SURFACE_STYLE_USAGE(.BOTH.,{})",
        "PRESENTATION_STYLE_ASSIGNMENT(({}))",
    ):
        style = entities.add(wrapper.format(style))
    item = entities.add(f"STYLED_ITEM('color',({style}),{solid})")
    entities.add(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({item}),{context})")
    return _Product(definition, shape, origin)


def _occurrence(
    entities: _Entities, whole: _Product, part: _Product, place: str, labels: str
) -> None:
    """One use of a part in the assembly. ``labels`` are its identifier and its name."""
    add = entities.add
    use = add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE({labels},'',{whole.definition},{part.definition},$)")
    aspect = add(f"PRODUCT_DEFINITION_SHAPE('Placement','Placement of an item',{use})")
    move = add(f"ITEM_DEFINED_TRANSFORMATION('','',{part.origin},{place})")
    relation = add(
        f"( REPRESENTATION_RELATIONSHIP('','',{part.shape},{whole.shape})\n"
        f"  REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})\n"
        "  SHAPE_REPRESENTATION_RELATIONSHIP() )"
    )
    add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{aspect})")


def _placement(entities: _Entities, matrix: Reals) -> str:
    point = entities.add(f"CARTESIAN_POINT('',({_reals(matrix[:3, 3])}))")
    z, x = (entities.add(f"DIRECTION('',({_reals(matrix[:3, axis])}))") for axis in (2, 0))
    return entities.add(f"AXIS2_PLACEMENT_3D('',{point},{z},{x})")


def _numbers_in(data: str, kind: str) -> list[str]:
    """The number of the first entity of that kind, then those of the entities that it refers to."""
    middle = data.index(f" = {kind}(")
    return re.findall(r"#\d+", data[data.rindex("#", 0, middle) : data.index(";", middle)])


def _reals(values: Iterable[float]) -> str:
    """As STEP writes them: always with a point, and with a capital E."""
    return ",".join(np.format_float_scientific(each).upper() for each in values)

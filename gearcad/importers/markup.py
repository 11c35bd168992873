"""XML from other people's files, checked before a library builds a tree from it."""

from collections import Counter
from xml.parsers import expat

MAX_DEPTH = 100
MAX_ENTITY = 200
"""Characters. Illustrator declares its namespaces as entities, and those are short and plain."""
MAX_REFERENCES = 100_000
MAX_NAMES, MAX_NAMESPACES = 2000, 100
"""Of tags and attributes that differ. A tree keeps each name, with its namespace written out."""


def check_xml(content: bytes | str, most_elements: int) -> Counter[str]:
    """How often each tag occurs. ValueError if the XML is broken, or would swell or nest unduly."""
    parser = expat.ParserCreate()
    depth = count = 0
    tags, names, namespaces = Counter[str](), set[str](), set[str]()

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        tags[tag] += 1
        for name, value in attributes.items():
            names.add(name)
            if name.startswith("xmlns"):
                namespaces.add(value)
                if len(value) > MAX_ENTITY or len(namespaces) > MAX_NAMESPACES:
                    raise ValueError("its XML has too many namespaces, or one that is too long")
        if len(tags) + len(names) > MAX_NAMES:
            raise ValueError(f"its XML has more than {MAX_NAMES:,} names of tags and attributes")
        if depth > MAX_DEPTH:
            raise ValueError(f"its XML is nested more than {MAX_DEPTH} deep")
        if count > most_elements:
            raise ValueError(f"its XML has more than {most_elements:,} elements")

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    references = content.count("&") if isinstance(content, str) else content.count(b"&")

    def declare(_: str, is_parameter: bool, value: str | None, *__: object) -> None:
        plain = value is not None and len(value) <= MAX_ENTITY and not set(value) & set("&<%")
        if is_parameter or not plain or references > MAX_REFERENCES:
            raise ValueError("its XML declares entities that could swell or name other files")

    def default_attribute(*_: object) -> None:
        raise ValueError("its XML declares attributes of its own")

    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.EntityDeclHandler, parser.AttlistDeclHandler = declare, default_attribute
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError) as error:
        raise ValueError(f"its XML is broken ({error})") from None
    return tags

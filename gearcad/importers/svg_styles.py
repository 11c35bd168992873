"""The style of each element of an SVG, by the cascade of CSS. Faults are ValueErrors.

An element's attributes count least, then the style sheets by specificity and order, and then its
``style`` attribute. tinycss2 and cssselect2 read the sheets, and are imported only if there is one.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any
from xml.etree.ElementTree import Element

from gearcad.importers.strokes import Drawing

Style = Mapping[str, str]
_Declaration = tuple[bool, str, str]
"""Whether it is important, the property, and its value."""

_MOST_CHARACTERS = 200_000
_MOST_STEPS = 5_000_000
"""Of matching. A step is a look at one relative of an element, or one property given to it."""
_CHARACTERS_A_STEP = 40
"""A longer selector takes longer to test, and counts as several."""
_DECLARATION = re.compile(r"([\w-]{1,40})\s*+:([^;]*+)")


def own_styles(root: Element, drawing: Drawing) -> dict[Element, Style]:
    """For every element, its attributes and properties, without any that it inherits."""
    sheets = [each.text or "" for each in root.iter() if each.tag.rpartition("}")[2] == "style"]
    sheet, from_sheets = "\n".join(sheets).strip(), {}
    try:
        from_sheets = dict(_matched(root, sheet, drawing.spend)) if sheet else {}
    except ImportError:  # As in a FreeCAD whose Addon Manager installed gearcad.
        drawing.notes.append("Its style sheet was not applied, since cssselect2 is not installed.")
    styles: dict[Element, Style] = {}
    for element in root.iter():
        inline = [
            (value.endswith("!important"), name.lower(), value.removesuffix("!important").strip())
            for name, spaced in _DECLARATION.findall(element.get("style", "")[:_MOST_CHARACTERS])
            for value in [spaced.strip()]
        ]
        cascade = sorted([*from_sheets.get(element, ()), *inline], key=lambda each: each[0])
        styles[element] = element.attrib | {name: value for _, name, value in cascade}
    return styles


def _matched(
    root: Element, sheet: str, spend: Callable[[int], None]
) -> Iterator[tuple[Element, list[_Declaration]]]:
    """Each element, with the sheet's declarations that apply to it, the weakest first."""
    import cssselect2
    import tinycss2

    sheet = re.sub(r"@font-face\s*+\{[^{}]*+\}", "", sheet)  # An embedded font can be huge.
    if len(sheet) > _MOST_CHARACTERS:
        raise ValueError(f"its style sheet has over {_MOST_CHARACTERS:,} characters")
    matcher, costs, steps = cssselect2.Matcher(), [], _Steps()
    try:
        for rule in _rules(tinycss2.parse_stylesheet(sheet, True, True)):
            declarations = [
                (each.important, each.lower_name, tinycss2.serialize(each.value).strip())
                for each in tinycss2.parse_declaration_list(rule.content, True, True)
                if each.type == "declaration"
            ]
            for selector in _selectors(rule):
                matcher.add_selector(selector, declarations)
            costs += _selector_costs(rule)
        wrapper_type, total = _counting_wrapper(steps, max(costs, default=1)), sum(costs)
        for wrapper in wrapper_type.from_xml_root(root).iter_subtree():
            spend(total // 100)
            matches = [each[3] for each in matcher.match(wrapper) if each[2] is None]
            steps.take(sum(map(len, matches)))
            yield wrapper.etree_element, [each for match in matches for each in match]
    except (RecursionError, MemoryError, SyntaxError):
        raise ValueError("its style sheet is nested too deeply") from None


class _Steps:
    """The work of matching, which a chain of relatives multiplies with each link."""

    taken = 0

    def take(self, count: int) -> None:
        self.taken += count
        if self.taken > _MOST_STEPS:
            raise ValueError(
                f"its style sheet takes over {_MOST_STEPS:,} steps to apply. Save it with "
                "inline styles"
            )


def _counting_wrapper(steps: _Steps, cost: int) -> Any:
    """cssselect2's view of an element, which takes ``cost`` steps for each relative looked at."""
    import cssselect2

    def counted(relatives: Any) -> Any:
        steps.take(cost * len(relatives))
        return relatives

    class Wrapper(cssselect2.ElementWrapper):
        @property
        def ancestors(self) -> Any:
            return counted(super().ancestors)

        @property
        def previous_siblings(self) -> Any:
            return counted(super().previous_siblings)

        @property
        def etree_siblings(self) -> Any:
            return counted(self.parent.etree_children if self.parent else [self.etree_element])

        @etree_siblings.setter
        def etree_siblings(self, _: Any) -> None:
            """The base class sets what the getter finds."""

        def iter_children(self) -> Any:
            steps.take(10 * len(self.etree_children))  # Each is wrapped anew, which is slow.
            return super().iter_children()

    return Wrapper


def _rules(parsed: list[Any]) -> Iterator[Any]:
    """Those that hold on any screen, so none under a condition such as dark colours."""
    import tinycss2

    for rule in parsed:
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.lower_at_keyword == "media" and rule.content:
            media = {each.strip() for each in tinycss2.serialize(rule.prelude).lower().split(",")}
            if media & {"all", "screen"}:
                yield from _rules(tinycss2.parse_rule_list(rule.content, True, True))


def _selectors(rule: Any) -> list[Any]:
    """There are none for a rule that cannot be read, which a browser ignores too."""
    import cssselect2

    try:
        return list(cssselect2.compile_selector_list(rule.prelude))
    except cssselect2.SelectorError:
        return []


def _selector_costs(rule: Any) -> list[int]:
    """For each selector in the rule's list: the steps that one test of it counts as."""
    lengths = [0]
    for token in rule.prelude:
        if token == ",":
            lengths.append(0)
        else:
            lengths[-1] += len(token.serialize())
    return [1 + each // _CHARACTERS_A_STEP for each in lengths]

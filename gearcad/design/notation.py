"""Formulas as textbooks print them, rewritten in the plain arithmetic that `formula` reads.

Products may be implied, as in ``2πt`` and ``k cos 2θ``. A function without brackets takes the
product that follows it. Where readers would disagree, as over ``t/2π``, both readings are offered.
"""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from gearcad.errors import SlipError

VARIABLES = ("t", "theta", "phi", "θ", "φ", "ϕ", "ϑ")
_KEYWORDS = ("if", "else", "and", "or")
_SIGNS = {
    **dict.fromkeys(["^", "**"], "**"),
    **dict.fromkeys("−–", "-"),
    **dict.fromkeys("×·⋅∙", "*"),
    **dict.fromkeys("[{", "("),
    **dict.fromkeys("]}", ")"),
    "÷": "/",
    "≤": "<=",
    "≥": ">=",
}
_POWERS = {"²": "2", "³": "3", "⁴": "4"}
_TOKEN = re.compile(
    r"(?P<number>(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?P<word>[^\W\d²³⁴][^\W²³⁴]*)|\*\*|[<>=!]=|\S"
)
_LEFT_SIDE = re.compile(r"\s*\w{1,20}\s*(?:\(\s*\w{1,20}\s*\)\s*)?=(?!=)")
"""Such as ``r(θ) =``."""
_LONGEST_PRODUCT = 40
"""In letters: a longer word is not searched for names that were run together."""


@dataclass(frozen=True)
class _Token:
    """``plain`` is how arithmetic spells the text from ``start`` to ``end``."""

    kind: Literal["number", "name", "function", "sign"]
    plain: str
    start: int
    end: int

    @property
    def is_value(self) -> bool:
        return self.kind in ("number", "name")


def plain_arithmetic(
    text: str, constants: Mapping[str, float], functions: Collection[str], any_name: bool
) -> str:
    """With the constants' values in place of their names. ValueError says what is wrong.

    With ``any_name``, a name that is not known is taken for a constant of 1.
    """
    tokens = list(_tokens(text, constants, functions, any_name))
    pieces: list[str] = []
    # For each open bracket, what to write after it closes. None marks one that is only implied.
    waiting: list[tuple[str, bool]] = []
    index, has_value = 0, False
    while index < len(tokens):
        token = tokens[index]
        goes_on = token.is_value or token.plain in ("**", "(") or not has_value
        goes_on |= tokens[index - 1].plain == "**"
        while waiting and waiting[-1][1] and not goes_on:
            pieces.append(waiting.pop()[0])
        if has_value and (token.kind != "sign" or token.plain == "("):
            _require_one_reading(text, tokens, index)
            pieces.append("*")
        pieces.append(token.plain)
        has_value, index = token.is_value or token.plain == ")", index + 1
        if token.plain == "(":
            waiting.append(("", False))
        elif token.plain == ")" and waiting:
            pieces.append(waiting.pop()[0])
        elif token.kind == "function":
            power = ""
            if [each.plain for each in tokens[index : index + 1]] == ["**"]:  # As in sin²θ.
                if [each.kind for each in tokens[index + 1 : index + 2]] != ["number"]:
                    raise ValueError(f"write the inverse of {token.plain} as a{token.plain}")
                power, index = f"**{tokens[index + 1].plain}", index + 2
            is_implied = [each.plain for each in tokens[index : index + 1]] != ["("]
            pieces.append("(")
            waiting.append((")" * is_implied + power, is_implied))
            index += not is_implied
    return " ".join([*pieces, *(closing for closing, implied in waiting[::-1] if implied)])


def with_variable(text: str, replacement: str, constants: Collection[str]) -> str | None:
    """The formula with other text for its variable; None if that is run into another name."""
    words = {each[0] for each in _TOKEN.finditer(text) if each["word"]}
    variables = set(VARIABLES) - set(constants)
    if not words & variables:
        return None
    return _TOKEN.sub(
        lambda each: replacement if each[0] in variables else each[0], right_side(text)
    )


def right_side(text: str) -> str:
    """The formula on one line, without any name and equals sign before it."""
    left = _LEFT_SIDE.match(text)
    return " ".join(text[left.end() if left else 0 :].split())


def _tokens(
    text: str, constants: Mapping[str, float], functions: Collection[str], any_name: bool
) -> Iterator[_Token]:
    """The formula's numbers, names, functions and signs, without any left side."""
    names = dict.fromkeys(VARIABLES, "t") | {
        name: f"({value!r})" for name, value in constants.items()
    }
    left = _LEFT_SIDE.match(text)
    for found in _TOKEN.finditer(text, left.end() if left else 0):
        word, place = found[0], found.span()
        if found["number"]:
            yield _Token("number", word, *place)
        elif word in _POWERS:
            yield from (_Token("sign", "**", *place), _Token("number", _POWERS[word], *place))
        elif word == "°":
            yield _Token("name", f"({constants['pi'] / 180!r})", *place)
        elif word == "√":
            yield _Token("function", "sqrt", *place)
        elif not found["word"] or word in _KEYWORDS:
            yield _Token("sign", _SIGNS.get(word, word), *place)
        elif parts := _known_parts(word, names, functions):
            for part in parts:
                yield _Token("name" if part in names else "function", names.get(part, part), *place)
        elif any_name:
            is_call = text[found.end() :][:20].lstrip().startswith("(")
            yield _Token("function", "min", *place) if is_call else _Token("name", "1", *place)
        else:
            raise _unknown(text, found, constants, functions)


def _known_parts(word: str, names: Collection[str], functions: Collection[str]) -> list[str]:
    """The word as known names in a row, as ``nθ`` or ``cosθ``; or none.

    After a function only the variable may follow, or "sine" would be the sine of e.
    """
    if word in names or word in functions:
        return [word]
    if word.lower() in functions:
        return [word.lower()]
    for cut in range(min(len(word), _LONGEST_PRODUCT) - 1, 0, -1):
        head, rest = word[:cut], word[cut:]
        if head in functions and (found := re.fullmatch(r"\d*(\D+)", rest)):
            return [head, rest] if found[0] in VARIABLES else []
        if head in names and rest != head:
            parts = _known_parts(rest, names, functions) if len(word) <= _LONGEST_PRODUCT else []
            return [head, *parts] if parts else []
    return []


def _unknown(
    text: str, found: re.Match[str], constants: Collection[str], functions: Collection[str]
) -> SlipError:
    word, is_call = found[0][:40], text[found.end() :].lstrip().startswith("(")
    known = list(functions) if is_call and len(word) > 1 else [*VARIABLES, *constants]
    near = [each for each in known if each.lower() == word.lower()]
    near = near or difflib.get_close_matches(word.lower(), known, 1)
    if is_call and len(word) > 1:
        hint = f"did you mean {near[0]}" if near else "there are " + ", ".join(functions)
        problem = f'"{word}" is not a known function ({hint})'
    else:
        problem = (
            f'"{word}" is not known. The variable is t, in radians, and [constants] names numbers'
        )
        near = near or ["t"] * (word in ("x", "angle"))
    whole_word = re.compile(rf"(?<![^\W\d]){re.escape(found[0])}(?![^\W²³⁴])")
    return SlipError(problem, *(whole_word.sub(each, text) for each in near))


def _require_one_reading(text: str, tokens: list[_Token], index: int) -> None:
    """For the product that is implied before that token."""
    before, token = tokens[index - 1], tokens[index]
    if token.kind == "number" and before.plain != ")" and before.start != token.start:
        raise ValueError(f"it needs a sign such as * before character {token.start + 1}")
    sign = tokens[index - 2].plain if index > 1 and before.is_value else ""
    is_degree_sign = text[token.start] == "°"
    if sign not in ("/", "**") or token.kind == "function" or is_degree_sign:
        return
    if sign == "**" and (token.start > before.end or text[before.start] in _POWERS):
        return
    last = next((k for k in range(index, len(tokens)) if not tokens[k].is_value), len(tokens)) - 1
    start, cut, end = before.start, max(token.start, before.start + 1), tokens[last].end
    apart = f"{text[:cut].rstrip()}*{text[cut:]}"
    meant = [f"{text[:start]}({text[start:end]}){text[end:]}"] * (last >= index) + [apart]
    raise SlipError(f"near character {cut + 1}, it could be read in two ways", *meant)

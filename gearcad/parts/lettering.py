"""A plain stroke alphabet for engraved labels, so that they need no font and no CAD kernel."""

import unicodedata

import numpy as np
import shapely

from gearcad.parts.free_material import FreeMaterial

# Strokes on a grid 4 wide and 6 high. Each pair of digits is a point; a space lifts the pen.
_STROKES = {
    "A": "0004264440 0242", "B": "00063645443303 3342413000", "C": "4536160501103041",
    "D": "00062644422000", "E": "46060040 0333", "F": "460600 0333", "G": "453616050110304143 4323",
    "H": "0006 4046 0343", "I": "1030 2026 1636", "J": "4641301001", "K": "0006 4602 1340",
    "L": "060040", "M": "0006234640", "N": "00064046", "O": "100105163645413010",
    "P": "00063645443303", "Q": "100105163645413010 2240", "R": "00063645443303 2340",
    "S": "453616050413334241301001", "T": "0646 2620", "U": "060110304146", "V": "062046",
    "W": "0610233046", "X": "0046 0640", "Y": "062346 2320", "Z": "06460040",
    "0": "100105163645413010 1135", "1": "152620 1030", "2": "05163645440040",
    "3": "05163645443323 334241301001", "4": "30360242", "5": "46060434434130 301001",
    "6": "36160501103041423303", "7": "064610", "8": "13040516364544331302011030414233",
    "9": "10304145361605041343", "-": "1333", "+": "0343 2125", ".": "2021", ",": "2110",
    ":": "2122 2425", "/": "0046", "=": "0242 0444", "_": "0040", "(": "36252130", ")": "16252110",
    "<": "450341", ">": "054301", "#": "1016 3036 0242 0444", "°": "1426342414", "'": "2624",
    "?": "05163645442322 2021", " ": "",
}  # fmt: skip
_ADVANCE, _PEN, _HEIGHT = 5.8, 0.4, 6.8
"""On that grid: the step from letter to letter, half a stroke's width, and a letter's height."""


def engravable(text: str) -> str:
    """The text in the alphabet's letters: capitals without accents, and ? for what it lacks."""
    plain = unicodedata.normalize("NFD", text.strip().upper())
    return "".join(
        letter if letter in _STROKES else "?"
        for letter in plain
        if not unicodedata.combining(letter)
    )


def lettering(text: str, height: float) -> shapely.Geometry:
    """The engraved area, centred on the origin."""
    strokes = [
        shapely.LineString(
            np.array(list(map(int, stroke))).reshape(-1, 2) + np.array([index * _ADVANCE, 0])
        )
        for index, letter in enumerate(engravable(text))
        for stroke in _STROKES[letter].split()
    ]
    drawn = shapely.union_all(shapely.buffer(strokes, _PEN, cap_style="square", join_style="bevel"))
    drawn = drawn.simplify(0.02)
    middle = np.reshape(drawn.bounds, (2, 2)).mean(axis=0)
    return shapely.transform(drawn, lambda points: (points - middle) * height / _HEIGHT)


def label_place(material: FreeMaterial, text: str, height: float) -> tuple[complex, complex] | None:
    """The centre and direction at which the label has most metal round it, if it fits at all."""
    half = complex(len(engravable(text)) * _ADVANCE / _HEIGHT, 1) * height / 2
    centres = material.lattice
    clear = material.radius_at(centres) + material.wall
    centres = centres[np.argsort(-clear, kind="stable")][
        : (clear > half.imag + material.wall / 4).sum()
    ]
    corners = np.array([half, -half.conjugate(), -half, half.conjugate()])
    corners += (np.sign(corners.real) + 1j * np.sign(corners.imag)) * material.wall / 4
    shapely.prepare(material.metal)
    for direction in (1, 1j, np.exp(0.25j * np.pi), np.exp(-0.25j * np.pi)):
        boxes = centres[:, None] + corners * direction
        fits = shapely.contains(
            material.metal, shapely.polygons(np.stack([boxes.real, boxes.imag], -1))
        )
        if fits.any():
            return complex(centres[fits.argmax()]), complex(direction)
    return None

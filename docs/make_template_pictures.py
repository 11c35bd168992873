"""Draw each design in templates/ as a small picture, for the studio to show.

python docs/make_template_pictures.py [NAME ...]

It needs rsvg-convert.
"""

import io
import subprocess
import sys

from PIL import Image

from gearcad import starters
from gearcad.design.read import load_design
from gearcad.mechanism.build import build_mechanism
from gearcad.report.picture import picture_svg

WIDTH, COLOURS = 340, 48


def main(names: list[str]) -> None:
    starters.PICTURES.mkdir(exist_ok=True)
    for name, path in starters.templates().items():
        if path.suffix == ".toml" and (name in names or not names):
            svg = picture_svg(build_mechanism(load_design(path), advise=False), WIDTH).encode()
            command = ["rsvg-convert", "--background-color=white"]
            png = subprocess.run(command, input=svg, capture_output=True, check=True).stdout
            picture = Image.open(io.BytesIO(png)).convert("RGB")
            few = picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=3)
            few.save(starters.PICTURES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:])

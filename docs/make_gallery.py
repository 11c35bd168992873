"""Write docs/gallery.md and its pictures from every design in samples/.

python docs/make_gallery.py

A picture that is large as SVG is saved as PNG, which needs rsvg-convert.
"""

import html
import subprocess
from pathlib import Path

from gearcad.design.read import load_design
from gearcad.mechanism.build import build_mechanism
from gearcad.mechanism.model import Mechanism
from gearcad.report.picture import picture_svg

DOCS = Path(__file__).parent
SAMPLES = DOCS.parent / "samples"
PICTURES = DOCS / "images" / "gallery"
LARGEST_SVG = 40_000
WIDTH = 480
ACROSS = 3
SECTIONS = {
    "papers": "The papers' curves, as printed and with teeth",
    "shapes": "From shapes, and with steps",
    "trains": "Gear trains",
    "planetary": "Planetary sets",
    "face": "Curved face gears",
    "bevel": "Bevel gears",
    "pump": "Differential vane pumps",
    "data": "From tables and drawings",
}
"""Titles and order. Any other folder follows under its own name."""

TEMPLATES = {
    "shapes": ("heart", "star", "square", "cat", "nautilus"),
    "planetary": ("planetary", "planetary-lobed", "planetary-motor"),
    "bevel": ("bevel", "bevel-oval", "bevel-train"),
}
"""Those that are shown before a folder's samples."""

INTRODUCTION = """\
# Gallery

Every design in `samples/`, and some of the templates, at the start of its travel. The driver is
amber and its mate blue, and each further shaft has its own colour. A design without teeth shows its
pitch curves. A red line is the shape that was given. To build one:

```sh
gearcad build samples/papers/pascal-toothed.toml --formats dxf
```

[Validation](validation.md) sets their figures beside the papers'. `python docs/make_gallery.py`
writes this page.
"""


def caption(design: Path) -> str:
    """The first sentence or so of the comment that opens a design."""
    words = []
    for line in design.read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            break
        words.append(line.lstrip("# "))
        if line.endswith((".", ":")):
            break
    return " ".join(words).rstrip(":") or design.stem


def save_picture(mechanism: Mechanism, name: str) -> Path:
    content, path = picture_svg(mechanism, WIDTH).encode(), PICTURES / f"{name}.svg"
    if len(content) > LARGEST_SVG:
        command = ["rsvg-convert", "--background-color=white"]
        content = subprocess.run(command, input=content, capture_output=True, check=True).stdout
        path = path.with_suffix(".png")
    path.write_bytes(content)
    return path


def cell(design: Path) -> str:
    mechanism = build_mechanism(load_design(design), advise=False)
    path = design.relative_to(DOCS.parent)
    name = Path(*path.parts[-2:])
    picture = save_picture(mechanism, "-".join(name.with_suffix("").parts)).relative_to(DOCS)
    gears = (each for each in mechanism.members if not each.orbit or each.file == each.name)
    teeth = [str(each.part.teeth) for each in gears if each.part.teeth]
    causes = sorted(
        {each.code for each in mechanism.findings if each.severity == mechanism.verdict}
    )
    facts = [f"{':'.join(teeth)} teeth"] if teeth else []
    facts.append(f"{mechanism.verdict} ({', '.join(causes)})" if causes else mechanism.verdict)
    return (
        f'<td width="33%" valign="top"><img src="{picture.as_posix()}" alt="{design.stem}" '
        f'width="260"><br><a href="../{path.as_posix()}">{design.stem}</a><br>'
        f"{html.escape(caption(design), quote=False)}<br><i>{'; '.join(facts)}</i></td>"
    )


def main() -> None:
    PICTURES.mkdir(parents=True, exist_ok=True)
    for old in PICTURES.iterdir():
        old.unlink()
    folders: dict[str, list[Path]] = {name: [] for name in SECTIONS}
    for folder, names in TEMPLATES.items():
        folders[folder] = [DOCS.parent / "templates" / f"{name}.toml" for name in names]
    for design in sorted(SAMPLES.rglob("*.toml"), key=lambda path: path.stem):
        folders.setdefault(design.parent.name, []).append(design)
    lines = [INTRODUCTION]
    for folder, designs in folders.items():
        if designs:
            lines += [f"## {SECTIONS.get(folder, folder.capitalize())}\n", "<table>"]
            for start in range(0, len(designs), ACROSS):
                lines += ["<tr>", *map(cell, designs[start : start + ACROSS]), "</tr>"]
            lines.append("</table>\n")
    (DOCS / "gallery.md").write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()

"""The manual's pages, and the examples in them. docs/architecture.md gives the conventions."""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
_BLOCK = re.compile(
    r"^(?P<indent> *)```(?P<language>\w*)\n(?P<fenced>(?s:.*?))^ *```$"
    r"|(?<=\n\n)(?P<indented>(?: {4}.*\n)+)",
    re.M,
)


@dataclass(frozen=True)
class Example:
    """A block of code. ``file`` is the name under which the reader is told to save it."""

    language: str
    text: str
    file: str | None


def name_of(path):
    return path.relative_to(ROOT).as_posix()


def examples(page):
    """In order. A block that is only indented holds shell commands."""
    text = page.read_text(encoding="utf-8")
    for block in _BLOCK.finditer(text):
        named = re.search(r"\sas\s`([\w-]+\.\w+)`:\s*\Z", text[: block.start()])
        if block["indented"]:
            yield Example("sh", block["indented"], None)
        else:
            body = re.sub(f"(?m)^{block['indent']}", "", block["fenced"])
            yield Example(block["language"], body, named and named[1])


def prose(page):
    """The page without its examples."""
    return _BLOCK.sub("", page.read_text(encoding="utf-8"))


def script(page):
    """All the page's Python, as one program."""
    return "\n".join(each.text for each in examples(page) if each.language == "python")


def is_macro(page):
    return "import freecad" in script(page)

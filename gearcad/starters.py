"""The starter designs, scripts and macros in ``templates/``."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
FOLDER = (
    _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
)
"""Inside the package once installed from a wheel; beside it in a checkout."""
PICTURES = FOLDER / "pictures"
"""A small PNG file for each design, by its name."""
_KINDS = (".toml", ".py", ".FCMacro")


def templates() -> dict[str, Path]:
    """Each template by its name, designs first."""
    return {path.stem: path for kind in _KINDS for path in sorted(FOLDER.glob(f"*{kind}"))}


def purpose(template: Path) -> str:
    """A template's first line, which says what it is for."""
    return template.read_text(encoding="utf-8").partition("\n")[0].strip('#" ')


def companions(template: Path) -> list[Path]:
    """The data files that go with a template: those with its name and another ending."""
    return [path for path in sorted(FOLDER.glob(f"{template.stem}.*")) if path.suffix not in _KINDS]

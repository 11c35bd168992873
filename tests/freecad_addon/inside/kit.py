"""What the functions that run inside FreeCAD share."""

import zipfile
from pathlib import Path

import FreeCAD

ELLIPSE = {
    "curve": {"type": "ellipse", "semi_major": 30, "eccentricity": 0.2},
    "teeth": {"count": 17},
    "driver": {"width": 8, "bore": 10},
}


def new_pair(design=ELLIPSE):
    import freecad.gearcad

    pair = freecad.gearcad.make_pair(design)
    assert pair.isValid(), pair.Message
    return pair


def edit(pair, **values):
    for name, value in values.items():
        setattr(pair, name, value)
    pair.Document.recompute()


def reopened(pair, name="saved.FCStd"):
    path, inner_name = str(Path(name).absolute()), pair.Name
    pair.Document.saveAs(path)
    FreeCAD.closeDocument(pair.Document.Name)
    return FreeCAD.openDocument(path).getObject(inner_name)


def saved_xml(name="saved.FCStd"):
    with zipfile.ZipFile(name) as archive:
        return archive.read("Document.xml").decode()


def all_valid(document):
    return all(thing.isValid() and "Touched" not in thing.State for thing in document.Objects)


def rows(placement):
    return [list(placement.toMatrix().A[start : start + 4]) for start in range(0, 16, 4)]


def refusal(action, *arguments):
    """The message of the gearcad error that the call must raise."""
    from gearcad.errors import GearcadError

    try:
        action(*arguments)
    except GearcadError as error:
        return str(error)
    raise AssertionError("nothing was refused")

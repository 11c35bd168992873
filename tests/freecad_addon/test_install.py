import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import gearcad
from gearcad.cli import main
from gearcad.errors import GearcadError, OutputError
from gearcad.plugins import freecad_packages
from gearcad.plugins.freecad_host import Host, survey
from gearcad.plugins.freecad_install import install
from gearcad.plugins.freecad_needs import ESSENTIAL, READERS
from tests.freecad_addon.running import ROOT, FreeCad

# Those of our dependencies that are in the Addon Manager's ALLOWED_PYTHON_PACKAGES.txt.
ALLOWED = {"ezdxf", "numpy", "openpyxl", "scipy", "shapely", "trimesh"}


def host(folder, python="3.11", **packages):
    return Host(Path("freecadcmd"), "1.0.0", python, folder, {**ESSENTIAL, **READERS, **packages})


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_freecad_keeps_its_numpy_and_scipy_and_gets_shapely_2(fresh_freecad):
    found = fresh_freecad.run("lives.versions")
    for name in ("numpy", "scipy"):
        assert not Path(found[name][1]).is_relative_to(fresh_freecad.home)
    assert int(found["shapely"][0].split(".")[0]) >= 2


def test_a_second_install_does_not_count_on_what_the_first_provided(fresh_freecad, monkeypatch):
    monkeypatch.setenv("FREECAD_USER_HOME", str(fresh_freecad.home))
    again = survey()
    monkeypatch.setenv("FREECAD_USER_HOME", str(fresh_freecad.folder))
    assert again.packages == survey().packages
    assert again.user_folder == fresh_freecad.home


def test_freecad_reads_the_manifest(fresh_freecad):
    manifest = fresh_freecad.run(
        "lives.metadata", fresh_freecad.home / "Mod" / "gearcad" / "package.xml"
    )
    assert manifest["supported"]
    assert manifest["version"] == gearcad.__version__
    assert manifest["classes"] == ["GearcadWorkbench"]
    assert set(manifest["depends"]) == {*ESSENTIAL, *READERS} & ALLOWED >= set(ESSENTIAL)
    assert (fresh_freecad.home / "Mod" / "gearcad" / manifest["icon"]).is_file()


def test_the_addon_has_the_templates_that_its_panel_lists(fresh_freecad):
    assert (
        fresh_freecad.home / "Mod" / "gearcad" / "gearcad" / "templates" / "bevel.toml"
    ).is_file()


def test_the_provided_packages_read_drawings_and_workbooks(fresh_freecad):
    import ezdxf
    import openpyxl

    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_ellipse((8.4, 0), (30, 0), 0.96)
    drawing.saveas(fresh_freecad.folder / "curve.dxf")
    book = openpyxl.Workbook()
    for row in [("angle (deg)", "radius (mm)"), *((angle, 30) for angle in range(0, 360, 10))]:
        book.active.append(row)
    book.save(fresh_freecad.folder / "curve.xlsx")
    curves = [{"type": "outline", "file": "curve.dxf"}, {"type": "table", "file": "curve.xlsx"}]
    assert fresh_freecad.run("lives.distances", curves) == pytest.approx([60, 60], abs=1e-3)


def test_the_repository_itself_is_the_addon(real_freecad, tmp_path):
    """As the Addon Manager leaves it. An old shapely is explained, with the way out."""
    (tmp_path / "Mod").mkdir()
    (tmp_path / "Mod" / "gearcad").symlink_to(ROOT)
    (tmp_path / "shapely.py").write_text('__version__ = "1.8.5"')
    message = FreeCad(tmp_path, tmp_path).run("lives.refusal_with_shapely_in", tmp_path)
    assert re.search("shapely 2.0 or later.* has 1.8.5.*gearcad freecad install", message)


def test_an_install_replaces_its_own_folder_and_no_other(tmp_path):
    addon = tmp_path / "Mod" / "gearcad"
    install(host(tmp_path), print)
    first = contents(tmp_path)
    (addon / "gearcad" / "stale.py").touch()
    install(host(tmp_path), print)
    assert contents(tmp_path) == first
    for picture in addon.glob("freecad/gearcad/icons/*.svg"):
        assert ElementTree.parse(picture).getroot().get("viewBox") == "0 0 64 64"

    (addon / "INSTALLED.txt").unlink()
    (addon / "mine.txt").touch()
    before = contents(tmp_path)
    assert install(host(tmp_path), print)[-1].startswith(f"Left {addon} as it is")
    assert contents(tmp_path) == before

    (tmp_path / "gearcad" / "python3.11" / "INSTALLED.txt").unlink()
    with pytest.raises(OutputError, match="in the way"):
        install(host(tmp_path), print)


def test_a_failed_fetch_changes_nothing(tmp_path, monkeypatch):
    install(host(tmp_path), print)
    before = contents(tmp_path)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("UV_OFFLINE", "1")
    monkeypatch.setitem(freecad_packages._NEEDS, "shapely", "9999")
    with pytest.raises(GearcadError, match=r"Could not fetch shapely.*Nothing was changed"):
        install(host(tmp_path), print)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("old", [{"python": "3.10"}, {"numpy": "1.21.5"}, {"scipy": "1.9.3"}])
def test_a_freecad_that_is_too_old_is_refused(tmp_path, old):
    with pytest.raises(GearcadError, match=f"has (?i:{' '.join(*old.items())}), and gearcad needs"):
        install(host(tmp_path, **old), print)
    assert not any(tmp_path.iterdir())


def test_a_wrong_program_is_explained(tmp_path, capsys):
    assert main(["freecad", "install", "--freecad", str(tmp_path / "freecadcmd")]) == 2
    assert "did not answer" in capsys.readouterr().err

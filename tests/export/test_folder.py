import errno
import json
import os
import signal
from pathlib import Path

import pytest

from gearcad import OutputError
from gearcad.export.folder import LEDGER, retire, write_file, write_folder

FIRST = {"driver.dxf": b"one", "driver.stl": b"two"}
SECOND = {"driver.dxf": b"three", "report.json": b"four"}


def content(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != LEDGER)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def folder(tmp_path):
    write_folder(tmp_path, FIRST)
    return tmp_path


def test_files_that_a_build_does_not_replace_are_moved_aside(folder):
    (folder / "notes.txt").write_bytes(b"mine")
    write_folder(folder, SECOND)
    assert content(folder) == {**SECOND, "previous/driver.stl": b"two", "notes.txt": b"mine"}


def test_a_file_that_gearcad_did_not_write_is_never_replaced_or_moved(folder):
    (folder / "driver.dxf").write_bytes(b"edited")
    with pytest.raises(OutputError, match="in the way"):
        write_folder(folder, SECOND)
    assert retire(folder)
    assert content(folder) == {"driver.dxf": b"edited", "previous/driver.stl": b"two"}


def test_a_ledger_cannot_claim_files_outside_its_folder(tmp_path):
    write_folder(tmp_path, {"outside": b"x"})
    inner = tmp_path / "inner"
    inner.mkdir()
    claimed = json.loads((tmp_path / LEDGER).read_text())["outside"]
    (inner / LEDGER).write_text(json.dumps({"../outside": claimed}))
    write_folder(inner, SECOND)
    assert (tmp_path / "outside").read_bytes() == b"x"


@pytest.mark.parametrize(
    "trouble",
    [OSError(errno.ENOSPC, "full"), PermissionError(errno.EROFS, "read-only"), KeyboardInterrupt()],
)
@pytest.mark.parametrize("good_writes", range(5))
def test_trouble_at_any_write_leaves_the_earlier_result_whole(
    folder, monkeypatch, trouble, good_writes
):
    real, count = Path.write_bytes, iter(range(99))

    def failing(path, data):
        if next(count) < good_writes:
            return real(path, data)
        real(path, data[:1])
        raise trouble

    monkeypatch.setattr(Path, "write_bytes", failing)
    with pytest.raises(
        KeyboardInterrupt if isinstance(trouble, KeyboardInterrupt) else OutputError
    ):
        write_folder(folder, SECOND)
    assert content(folder) == FIRST
    monkeypatch.undo()
    assert write_folder(folder, SECOND)


@pytest.mark.parametrize("locked", ["driver.dxf", "driver.stl", "previous/driver.stl"])
def test_a_locked_file_leaves_the_old_build_whole(tmp_path, monkeypatch, locked):
    write_folder(tmp_path, {"driver.stl": b"oldest"})
    write_folder(tmp_path, {})
    write_folder(tmp_path, {"report.html": b"old", **FIRST})
    before, ledger, real = content(tmp_path), (tmp_path / LEDGER).read_bytes(), Path.replace

    def refusing(path, target):
        if tmp_path / locked in (path, target):
            raise PermissionError(errno.EACCES, "used by another process")
        return real(path, target)

    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(OutputError, match=f"{locked}. If another program has it open"):
        write_folder(tmp_path, {"report.html": b"new", "extra.csv": b"new", **SECOND})
    assert content(tmp_path) == before
    assert (tmp_path / LEDGER).read_bytes() == ledger


def test_files_are_made_in_a_folder_with_ordinary_rights(tmp_path, monkeypatch):
    (tmp_path / "ordinary").mkdir()
    real, modes = Path.write_bytes, set()

    def noting(path, data):
        modes.add(path.parent.stat().st_mode)
        return real(path, data)

    monkeypatch.setattr(Path, "write_bytes", noting)
    write_folder(tmp_path / "build", FIRST)
    write_file(tmp_path / "one.toml", b"x")
    assert modes == {(tmp_path / "ordinary").stat().st_mode}


def test_ctrl_c_while_files_are_moved_in_waits_until_all_are(folder, monkeypatch):
    real = Path.replace

    def interrupted(path, target):
        if target == folder / "driver.dxf":
            os.kill(os.getpid(), signal.SIGINT)
        return real(path, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_folder(folder, SECOND)
    assert content(folder) == {**SECOND, "previous/driver.stl": b"two"}


def test_a_folder_that_cannot_be_made_is_explained(folder):
    with pytest.raises(OutputError, match="Cannot write"):
        write_folder(folder / "driver.dxf" / "below", FIRST)


def test_one_file_is_replaced_only_on_request(folder):
    with pytest.raises(OutputError, match="exists"):
        write_file(folder / "driver.dxf", b"new")
    write_file(folder / "driver.dxf", b"new", replace=True)
    assert content(folder)["driver.dxf"] == b"new"

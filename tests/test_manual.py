"""Every example in the manual works, and every name and link in it leads somewhere."""

import argparse
import math
import re
import runpy
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import gearcad
from gearcad import starters
from gearcad.cli import main
from gearcad.design import keys
from gearcad.design.design import TABLES
from gearcad.design.profile import families
from tests.manual import PAGES, ROOT, examples, is_macro, name_of, prose, script

PAIR = {"curve": {"type": "ellipse", "semi_major": 30, "eccentricity": 0.2}, "teeth": {"count": 25}}
"""An example that shows only some tables of a design gets the rest from this."""

ONLY_PARSED = {
    "gearcad studio": "tests/studio",
    "gearcad freecad": "tests/freecad_addon/test_install.py",
    "python -m campaign": "tests/test_campaign.py",
    "python -m benchmarks": "benchmarks",
}
"""Commands that wait, install or take minutes, each with where its work is tested or kept."""

NOT_RUN = {
    "./test": ".ci/run",
    "pip install .[studio]": "tests/test_install.py",
}
"""Commands without a parser of ours, each with what runs it."""


class Parsed(Exception):
    """Stops a program once it has read its arguments, and carries its parser."""


def parser_of(words):
    """The real parser of a command, which must accept these words."""
    parse = argparse.ArgumentParser.parse_args

    def parse_and_stop(parser, *_):
        parse(parser, words[1 if words[0] == "gearcad" else 3 :])
        raise Parsed(parser)

    with pytest.MonkeyPatch.context() as patch, pytest.raises(Parsed) as stopped:
        patch.setattr(argparse.ArgumentParser, "parse_args", parse_and_stop)
        main([]) if words[0] == "gearcad" else runpy.run_module(words[2], run_name="__main__")
    return stopped.value.args[0]


def commands(example):
    """Each command, with the lines that the page shows of its output."""
    found = []
    for line in filter(str.strip, example.text.replace("\\\n", "").splitlines()):
        if example.language == "sh" or line.startswith("$ "):
            found.append((line.removeprefix("$ "), []))
        else:
            found[-1][1].append(line)
    return found


def run_command(line, shown, capsys):
    words = shlex.split(line, comments=True)
    words[0] = {"./run": "gearcad", ".venv/bin/python": "python"}.get(words[0], words[0])
    if " ".join(words) in NOT_RUN:
        return
    if " ".join(words).startswith(tuple(ONLY_PARSED)):
        # In a synopsis, brackets mark what may be left out, and N stands for a number.
        parser_of([re.sub(r"^N$", "1", word.strip("[]")) for word in words])
        return
    assert words[0] == "gearcad", f"no test runs: {line}"
    in_one_process = ["--jobs", "1"] * (words[1] in ("sweep", "optimize"))
    code = main([*words[1:], *in_one_process])
    printed = "".join(capsys.readouterr())
    stated = re.search(r"# exit (\d)", line)
    assert code == (int(stated[1]) if stated else 0), f"{line}\n{printed}"
    for each in shown:
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in each.split("…"))
        assert re.search(pattern, re.sub(" +", " ", printed)), f"{line}\n{each}\n{printed}"


def build_design(text):
    tables = tomllib.loads(text)
    rest = {} if "planetary" in tables else PAIR
    assert gearcad.build(rest | tables).verdict != "fail", text


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=name_of)
def test_the_examples_do_what_the_page_says(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for folder in ("samples", "templates"):
        Path(folder).symlink_to(ROOT / folder)
    for example in examples(page):
        if example.file:
            Path(example.file).write_text(example.text, encoding="utf-8")
            assert page.read_text(encoding="utf-8").count(example.file) > 1, "nothing reads it"
        elif example.language == "toml":
            build_design(example.text)
        elif example.language in ("sh", "console"):
            for line, shown in commands(example):
                run_command(line, shown, capsys)
        else:
            assert example.language in ("python", "text"), f"no test runs: {example.text}"
    if script(page) and not is_macro(page):  # tests/freecad_addon/test_manual.py runs the macros.
        # A script may register a curve family or patch CadQuery, so it gets a process of its own.
        Path("example.py").write_text(script(page), encoding="utf-8")
        done = subprocess.run([sys.executable, "example.py"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


def test_what_is_not_run_here_has_a_home():
    assert [path for path in (ONLY_PARSED | NOT_RUN).values() if not (ROOT / path).exists()] == []


def links(page):
    """Each link and picture, as the file that it names and the heading in that file."""
    found = re.findall(r'(?:\]\(|src="|href=")(?!https?:)([^)"#]*)#?([^)"]*)', prose(page))
    return [((page.parent / name).resolve() if name else page, part) for name, part in found]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_and_pictures_lead_somewhere(page):
    for path, anchor in links(page):
        assert path.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(path), re.M)
            anchors = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in anchors, path


def test_the_index_lists_every_page_and_every_picture_is_shown():
    index = ROOT / "docs" / "README.md"
    assert set(PAGES) - {path for path, _ in links(index)} == {index, ROOT / "README.md"}
    shown = {path for page in PAGES for path, _ in links(page)}
    assert set(ROOT.glob("docs/images/**/*.*")) - shown == set()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_keys_templates_and_files_that_a_page_names_exist(page):
    text = prose(page)
    # The report has sections of these names too, whose entries are not keys.
    tables = {
        name: [TABLES[name]] for name in TABLES.keys() - {"load", "pump", "trace", "planetary"}
    }
    tables["curve"] = families().values()
    for table, key in re.findall(r"`(\w+)\.(\w+)(?:`| =)", text):
        if table in tables and key not in ("toml", "step", "dxf", "stl", "svg", "csv", "py"):
            assert any(key in keys.entries(kind) for kind in tables[table]) or key == "type", key
    for name in re.findall(r"(?:`gearcad new |template `)([a-z][\w-]+)", text):
        assert name in starters.templates()
    for path in re.findall(r"[` ]((?:gearcad|tests|docs|samples)/[\w./-]*\w)[`/ ]", text):
        assert (ROOT / path).exists(), path


def test_the_reference_names_every_command_and_option():
    text = "".join(
        prose(ROOT / "docs" / f"{name}.md") for name in ("commands", "sweeps", "inspection")
    )
    (group,) = parser_of(["gearcad"])._subparsers._group_actions
    real = {flag for each in group.choices.values() for flag in each._option_string_actions}
    assert set(re.findall(r"`(--[a-z-]+)", text)) == real - {"-h"}
    assert [name for name in group.choices if f"`gearcad {name}" not in text] == []


def test_the_findings_that_are_explained_exist():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("gearcad/**/*.py"))
    cells = re.findall(r"^\| (`.*?) \|", prose(ROOT / "docs" / "findings.md"), re.M)
    codes = re.findall(r"`([a-z-]+)`", " ".join(cells))
    assert len(codes) > 30
    assert [code for code in codes if f'"{code}"' not in source.replace("_", "-")] == []


def test_the_key_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs" / "make_keys.py"))
    assert made["PAGE"].read_text(encoding="utf-8") == made["page"](), "run docs/make_keys.py"


@pytest.mark.parametrize(("module", "is_made"), [(0.0049, 0), (0.0051, 1), (399, 1), (401, 0)])
def test_a_module_that_follows_from_the_curve_has_the_stated_range(module, is_made):
    assert "0.005 to 400 mm" in prose(ROOT / "docs" / "limits.md")
    design = {"curve": {"type": "circle", "radius": 10 * module}, "teeth": {"count": 20}}
    if is_made:
        assert gearcad.build(design).module == pytest.approx(module)
    else:
        with pytest.raises(gearcad.DesignError, match="the module comes to"):
            gearcad.build(design)


@pytest.mark.parametrize("ratio", [2, 3])
def test_the_guides_formulas_for_a_quick_return(ratio):
    def twins(eccentricity):
        return gearcad.build({"curve": PAIR["curve"] | {"eccentricity": eccentricity}})

    by_time = twins(math.tan(math.radians(45 - 90 / (ratio + 1))))
    assert by_time.driven_angle(180 / (ratio + 1)) == pytest.approx(90)
    by_speed = twins((ratio**0.5 - 1) / (ratio**0.5 + 1))
    assert by_speed.report["ratio"]["spread"] == pytest.approx(ratio)

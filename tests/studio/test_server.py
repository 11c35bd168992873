import asyncio
import base64
import http.client
import json
import os
import socket
import time
from urllib.parse import urlsplit

import pytest

from gearcad.cli import main
from gearcad.errors import GearcadError
from gearcad.studio.server import listen
from gearcad.studio.worker import Worker

ROWS = "angle,radius\n0,33\n60,31\n120,28\n180,27\n240,28\n300,31\n"


def request(studio, path, body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(studio.address).netloc)
    headers = {"Content-Type": "application/json"} | {
        name.replace("_", "-"): value for name, value in headers.items()
    }
    content = body if isinstance(body, str | None) else json.dumps(body)
    connection.request("GET" if body is None else "POST", path, content, headers)
    response = connection.getresponse()
    answer = response.status, response.read()
    connection.close()
    return answer


def ask(studio, route, **body):
    return json.loads(request(studio, f"/api/{route}", body)[1])


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "other.test"}, 403),
        ({"Host": "127.0.0.1:1"}, 403),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec_Fetch_Site": "same-site"}, 403),
        ({"Content_Type": "text/plain"}, 415),
        ({"Content_Length": "9000000"}, 413),
    ],
)
def test_it_answers_only_its_own_page(studio, headers, status):
    assert request(studio, "/api/setup", {}, **headers)[0] == status


def test_it_listens_on_loopback_and_explains_a_port_in_use(tmp_path, capsys):
    with listen(0) as taken:
        host, port = taken.getsockname()
        assert (host, taken.family) == ("127.0.0.1", socket.AF_INET)
        assert main(["studio", str(tmp_path), "--port", str(port), "--no-browser"]) == 2
    assert "--port" in capsys.readouterr().err
    assert main(["studio", str(tmp_path / "none.toml"), "--no-browser"]) == 2


@pytest.mark.parametrize("path", ["/web/../server.py", "/web/..%2Fserver.py", "/web/base.html"])
def test_it_serves_only_its_own_files(studio, path):
    assert request(studio, path)[0] == 404


def test_it_keeps_to_its_folder(studio):
    outside = studio.folder.parent
    for name in ("other.toml", "other.csv"):
        (outside / name).write_text(ROWS)
        (studio.folder / f"link-{name}").symlink_to(outside / name)
    (studio.folder / "own.csv").write_text(ROWS)
    for name in ("../other.toml", str(outside / "other.toml"), "link-other.toml", "own.csv"):
        assert ask(studio, "open", name=name)["error"]["key"] == "name"
        assert ask(studio, "save", name=name, text="x", replace=True)["error"]["key"] == "name"
    assert (outside / "other.toml").read_text() == ROWS
    assert "link-other.toml" not in ask(studio, "files")["designs"]
    design = '[curve]\ntype = "table"\nfile = "{}"\n'.format
    assert "sketch" in ask(studio, "edit", text=design("own.csv"))
    for name in ("../other.csv", r"..\\other.csv", outside / "other.csv", "link-other.csv"):
        for route, more in (("edit", {}), ("edit", {"shape": "radius"}), ("build", {})):
            error = ask(studio, route, text=design(name), template="table", **more)["error"]
            assert "reads only files in" in error["cause"]


@pytest.mark.parametrize(
    "body",
    [
        {"text": 5},
        {"text": "[curve"},
        {"text": "curve = 3", "changes": {"curve.b": 1}},
        {"text": "a = nan\nb = 2020-01-01"},
        {"text": "", "changes": []},
        {"text": "", "row": "x"},
        {"text": "", "family": "blob"},
        {"text": "", "table": "blob"},
    ],
)
def test_a_bad_edit_is_explained(studio, body):
    assert ask(studio, "edit", **body)["error"]["key"]


@pytest.mark.parametrize("body", ["[]", "{", ""])
def test_a_request_that_is_no_object_is_refused(studio, body):
    assert request(studio, "/api/edit", body)[0] == 400


def test_stale_work_is_dropped_and_a_lost_worker_replaced():
    async def scenario(worker):
        async def wanted():
            return False

        answers = iter([False])

        async def abandoned():
            return next(answers, True)

        first = await worker.run(wanted, os.getpid)
        assert await worker.run(wanted, os.getpid) == first
        assert await worker.run(abandoned, time.sleep, 3600) is None
        assert await worker.run(wanted, os.getpid) != first
        with pytest.raises(GearcadError, match="stopped"):
            await worker.run(wanted, os._exit, 1)
        assert await worker.run(wanted, abs, -2) == b"2"

    worker = Worker()
    try:
        asyncio.run(scenario(worker))
    finally:
        worker.stop()


PAIR = '[curve]\ntype = "circle"\nradius = 20\n'
RANGE = {"key": "curve.radius", "first": 10, "last": 20, "count": 2}


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("upload", {"name": "a.csv", "content": "not base 64"}),
        ("upload", {"name": ["a.csv"]}),
        ("first", {"ticket": "../designs"}),
        ("pickable", {"text": PAIR}),
        ("pickable", {"text": '[curve]\ntype = "outline"\nfile = "../a.svg"'}),
        ("wish", {"name": "blob"}),
        ("wish", {"name": "train", "typed": {"reduction": "many", "swing": 1, "module": 1}}),
        ("wish", {"name": "train", "typed": {"blob": 1}}),
        ("wish", {"name": "train", "typed": {}}),
        ("mate", {"text": PAIR, "of": "blob", "kind": "rack"}),
        ("mate", {"text": PAIR, "of": "stage.7.mate", "kind": "rack"}),
        ("edit", {"text": PAIR, "shape": "radius", "of": "stage.0.curve"}),
        ("explore", {"text": PAIR, "vary": []}),
        ("explore", {"text": PAIR, "vary": [RANGE, RANGE]}),
        ("explore", {"text": PAIR, "vary": [RANGE | {"count": 1e9}]}),
        ("explore", {"text": PAIR, "vary": [RANGE | {"first": "1 in"}]}),
        ("explore", {"text": PAIR, "vary": [RANGE], "aim": "most", "evaluations": 20}),
        (
            "explore",
            {"text": PAIR, "vary": [RANGE], "aim": "most", "figure": "blob", "evaluations": 20},
        ),
    ],
)
def test_a_bad_request_names_its_key(studio, route, body):
    assert ask(studio, route, **body)["error"]["key"]


def test_the_picks_for_an_upload_cannot_name_another_file(studio):
    sent = ask(studio, "upload", name="rows.csv", content=base64.b64encode(ROWS.encode()).decode())
    assert 'file = "rows.csv"' in ask(studio, "first", ticket=sent["ticket"])["text"]
    for picks in (
        {"curve.file": "../a.csv"},
        {"curve": {"file": "../a.csv"}},
        {"stage.0.curve.file": "a"},
    ):
        for route in ("first", "pickable"):
            assert ask(studio, route, ticket=sent["ticket"], picks=picks)["error"]["key"] in picks

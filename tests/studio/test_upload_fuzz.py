"""Whatever is dropped on the page, and whatever is picked in it, the answer is gearcad's own."""

import base64
import json
import random

import pytest

from gearcad.studio.answers import answer
from gearcad.studio.design_folder import DesignFolder
from gearcad.studio.jobs import Jobs
from gearcad.studio.requests import Requests
from gearcad.studio.uploads import Uploads
from tests.importers.test_fuzz import ROUNDS, SEEDS, damaged

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

STEMS = ["a"] * 8 + ["ä b", "a.b", "-", " ", "a" * 190, "é" * 120, "con", "a\n"]
KEYS = [
    "choice",
    "center",
    "scale",
    "unit",
    "layer",
    "close",
    "fit",
    "columns",
    "pick",
    "sheet",
    "span",
    "lobes",
]
VALUES = [None, True, 0, 1, 2, 1e-6, 1e6, 1e308, "", "in", "x/y", [], [0, 0], ["A", 2], {"a": 1}]


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_uploads(tmp_path, seed):
    (tmp_path / "store").mkdir()
    requests = Requests(DesignFolder(tmp_path.resolve(), None, Uploads(tmp_path / "store")))
    data = SEEDS[seed] if isinstance(SEEDS[seed], bytes) else SEEDS[seed].encode()
    rng, shown = random.Random(seed), 0

    def pickable(asked):
        work, *arguments = Jobs(requests).pickable(asked)
        return work(*arguments)

    for _ in range(ROUNDS // 2):
        ending = rng.choice([seed] * 40 + list(SEEDS)).partition(".")[2]
        content = base64.b64encode(damaged(data, rng) if rng.random() < 0.6 else data).decode()
        sent = {"name": f"{rng.choice(STEMS)}.{ending}", "content": content}
        found = json.loads(answer(requests.upload, sent))
        if "ticket" in found:
            keys = rng.sample(KEYS, rng.choice([0, 0, 1]))
            picks = {f"curve.{key}": rng.choice(VALUES) for key in keys}
            found = json.loads(answer(pickable, {"ticket": found["ticket"], "picks": picks}))
        assert "outlines" in found or found["error"]["key"], found
        shown += "outlines" in found
    assert shown
    assert len(list((tmp_path / "store").iterdir())) <= 20

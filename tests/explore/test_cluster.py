"""Sweeps on a real Dask cluster, whose processes talk over this machine's loopback only."""

import pytest
import tomlkit

from gearcad.explore import sweep
from gearcad.explore.trials import process_pool
from tests.support import OVAL

PAIR = {"curve": OVAL, "teeth": {"count": 18}}
ROUND = {"curve": {"type": "circle", "radius": 14}, "teeth": {"count": 14}}
EGG = "M 0 24 C 18 24 30 12 30 0 C 30 -12 18 -24 0 -24 C -14 -24 -24 -12 -24 0 C -24 12 -14 24 0 24"
SWEEPS = {
    "train": (PAIR | {"stage": [{"direction": 40}]}, {"stage.0.direction": [40, 170]}),
    "planetary": (
        ROUND | {"planetary": {"ring_teeth": 42, "planets": 2}},
        {"planetary.ring_teeth": [42, 46, 10]},
    ),
    "bevel": (PAIR | {"mate": {"type": "bevel"}}, {"mate.shaft_angle": [60, 90, 200]}),
    "drawn": (
        {"curve": {"type": "outline", "file": "egg.svg", "fit": True}, "teeth": {"count": 30}},
        {"teeth.count": [30, 34, 1]},
    ),
}
"""The last value of each gives gears that fail, or a design that is refused."""


@pytest.fixture(scope="module")
def cluster():
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as local,
        Client(local, set_as_default=False) as client,
    ):
        yield client.get_executor()


@pytest.fixture(scope="module")
def pool():
    with process_pool(2) as executor:
        executor.submit(int).result()  # Forks its processes now, before the cluster starts threads.
        yield executor


@pytest.mark.parametrize("kind", SWEEPS)
def test_a_cluster_gives_the_same_rows_as_our_own_pool(kind, pool, cluster, tmp_path):
    tables, vary = SWEEPS[kind]
    (tmp_path / "egg.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="80mm" viewBox="-40 -40 80 80">'
        f'<path d="{EGG} Z"/></svg>'
    )
    design = tmp_path / "design.toml"
    design.write_text(tomlkit.dumps(tables))
    ours, theirs = (sweep(design, vary, executor=each) for each in (pool, cluster))
    assert theirs.rows == ours.rows
    assert "mesh.contact_ratio" in ours.figures
    *good, bad = ours.rows
    assert {row["verdict"] for row in good} <= {"pass", "warn"}
    assert bad["verdict"] in ("fail", "error")
    assert "gearcad failed" not in bad["message"]

import pytest

from tests.freecad_addon.running import checks


@pytest.mark.parametrize("check", checks("editing") + checks("sketching"))
def test_in_freecad(freecad, check):
    assert freecad.run(check) is None

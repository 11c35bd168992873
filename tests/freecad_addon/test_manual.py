import shutil

import pytest

from tests.manual import PAGES, ROOT, is_macro, name_of, script


@pytest.mark.parametrize("page", list(filter(is_macro, PAGES)), ids=name_of)
def test_the_manuals_macros_run(freecad, page):
    shutil.copy(ROOT / "templates" / "ellipse.toml", freecad.folder)
    freecad.run("builtins.exec", script(page), {})

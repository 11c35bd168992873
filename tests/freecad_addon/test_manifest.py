from xml.etree import ElementTree

from tests.freecad_addon.running import ROOT


def test_the_manifest_lacks_only_what_the_manual_leaves_to_a_publisher():
    package = ElementTree.parse(ROOT / "package.xml").getroot()
    for tag in ("name", "version", "date", "description", "maintainer", "license", "icon"):
        assert package.findtext(f"{{*}}{tag}"), tag
    workbench = package.find("{*}content/{*}workbench")
    assert workbench.findtext("{*}classname")
    assert (ROOT / workbench.findtext("{*}icon")).is_file()
    assert (ROOT / package.find("{*}license").get("file")).is_file()
    # The Addon Manager fetches from a repository's address even if it is empty.
    assert all(url.text for url in package.findall("{*}url"))
    manual = (ROOT / "docs" / "freecad.md").read_text(encoding="utf-8")
    for field in ("<maintainer email=", '<url type="repository" branch=', '<url type="readme">'):
        assert field in manual
        assert field in (ROOT / "package.xml").read_text(encoding="utf-8")

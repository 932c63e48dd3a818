"""The weekly run tries the newest releases, each with the requirements that it names itself."""

from tools.firmware import ROOT
from tools.upgrade import pins_in, repinned


def test_a_pin_moves_however_its_name_is_spelt_and_the_rest_stays():
    text = "# homeassistant==1\nhomeassistant==1\nPy_Thing[fast]==1.0\nmypy==2\n"
    pins = ["py-thing==1.1", "homeassistant==2b0", "mypy>=3", "other==4"]

    assert repinned(text, pins) == text.replace(
        "\nhomeassistant==1", "\nhomeassistant==2b0"
    ).replace("1.0", "1.1")


def test_the_installed_home_assistant_names_the_versions_that_are_pinned_for_it(tmp_path):
    installed = next(ROOT.glob(".build/homeassistant/lib/*/site-packages"))
    for path in installed.glob("homeassistant*"):
        (tmp_path / path.name).symlink_to(path)
    text = (ROOT / "requirements/homeassistant.in").read_text()

    assert repinned(text.replace("==", "==0"), pins_in(tmp_path)) == text

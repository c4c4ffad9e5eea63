from pathlib import Path

from pipc_ros.parameters.reference import render


def test_the_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "parameters.md"
    assert page.read_text(encoding="utf-8") == render()

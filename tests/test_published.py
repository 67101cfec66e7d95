from pathlib import Path

import pytest
from published import SOURCES, markdown


@pytest.mark.parametrize("row", [row for rows in SOURCES.values() for row in rows()], ids=lambda row: row.quantity)
def test_published_figure(row):
    assert row.product == pytest.approx(row.right, rel=row.tolerance)


@pytest.mark.parametrize("title", SOURCES)
def test_the_validation_page_is_current(title):
    assert markdown(title) in (Path(__file__).parent.parent / "docs" / "validation.md").read_text(encoding="utf-8")

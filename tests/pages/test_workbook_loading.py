"""An exported workbook goes back through the page that loads files."""

import io

import openpyxl
import pytest

import descant
from descant import Source
from support.editor import Editor


@pytest.mark.slow
def test_a_workbook_is_previewed_as_its_changes(site):
    with descant.Store(site.store) as store, Editor(site) as editor:
        store.load("workbook", Source("birds.csv", b"Term,Broader\nbirds,\nowls,birds\n"))
        workbook = openpyxl.load_workbook(io.BytesIO(store.export("workbook", "xlsx")))
        workbook.active["B2"], workbook.active["K1"], workbook.active["K2"] = "Aves", "Mine", "to check"
        workbook.save(content := io.BytesIO())
        preview = editor.upload("workbook", Source("birds.xlsx", content.getvalue()), show_reading="1")
        assert "Aves" in preview.text and "These columns were not read" in preview.text
        editor.answer(preview)
        assert store.diff("workbook").counts == {"relabelled": 1}

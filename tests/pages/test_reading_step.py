"""/load and /validate show how a table would be read, and let the user change that."""

import io
from html.parser import HTMLParser

import openpyxl
import pytest
from playwright.sync_api import expect

import descant
from descant import Source
from support import labels, thesaurus
from support.browser import assert_accessible, downloaded
from support.editor import Editor

POTS = Source("pots.csv", b"Term,Parent,Extra\nPots,,\nJugs,Pots,Cruches/Pichets\n<b>Mugs</b>,Pots,Tasses\n")
DANGLING = Source("dangling.csv", b"Term,Parent\nJugs,Pots\nMugs,Cups\nPans,Ware\nWoks,Ware\nUrns,Pots\nVats,Tubs\n")
CLASSES = Source(
    "classes.ttl",
    b"""@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
<urn:x:a> a owl:Class ; rdfs:label "a"@en . <urn:x:b> a owl:Class ; rdfs:label "b"@en ; rdfs:subClassOf <urn:x:a> .""",
)


class Step(HTMLParser):
    """The controls that a page's reading adds to its form, to be changed and sent as a browser would."""

    def __init__(self, client, response, **settings):
        super().__init__()
        self.client, self.settings, self.path = client, settings, response.url.path
        self.status, self.text = response.status_code, response.text
        self.fields, self.places, self.answers = {}, {}, []
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "option" and "selected" in given and self._selected:
            self._selected[-1] = given["value"]
        elif tag == "button" and given.get("name") == "answer":
            self.answers.append(given["value"])
        elif tag in ("input", "select"):
            self._selected = values = self.fields.setdefault(given["name"], []) if "form" in given else []
            self.places[given.get("aria-label")] = values, len(values)
            values.append(given.get("value", ""))

    def set(self, label, value):
        values, at = self.places[label]
        values[at] = value
        return self

    def send(self, **button):
        response = self.client.post(self.path, data=self.settings | self.fields | button)
        return Step(self.client, response, **self.settings) if "<html" in response.text else response


@pytest.fixture
def editor(site):
    with Editor(site) as client:
        yield client


def upload(client, path, *sources, **settings):
    files = [("file", (source.name, source.content)) for source in sources]
    return Step(client, client.post(path, files=files, data=settings), **settings)


def load(editor, id, *sources, **settings):
    return upload(editor, "/load", *sources, csrf=editor.csrf, id=id, show_reading="true", **settings)


def stored(site, id):
    store = descant.Store(site.store)
    return store.vocabulary(id) if id in [each.id for each in store.vocabularies()] else None


@pytest.mark.slow
def test_a_table_is_shown_then_stored_as_shown_and_its_plan_is_remembered(site, editor):
    first = load(editor, "shown", POTS, language="en")
    assert "<strong>3 concepts</strong>" in first.text and "&lt;b&gt;Mugs" in first.text and "<b>" not in first.text
    first.set("Role of Extra", "altLabel").set("Language of Extra", "fr").set("Separator of Extra", "/")
    unseen = first.send()
    assert "The reading has changed" in unseen.text and not stored(site, "shown")
    assert unseen.fields["choices"] == ['{"0":{"columns":{"Extra":"altLabel@fr:/"},"layout":null}}']
    assert "pots.csv was read as parents" in unseen.send().text
    assert b'"Pichets"@fr' in stored(site, "shown").export("turtle")
    assert unseen.send().status == 404

    again = load(editor, "shown", POTS)
    assert "This plan is remembered" in again.text
    forgotten = again.send(answer=again.answers[0])
    assert "This plan is remembered" not in forgotten.text
    preview = forgotten.send()
    assert "Replace shown?" in preview.text and "pots.csv was read as" in preview.text
    assert "is at version 2" in editor.answer(preview).text
    assert b"Pichets" not in stored(site, "shown").export("turtle")


def test_a_plan_that_was_inferred_shows_as_remembered_too(editor):
    table = Source("t.csv", b"Key,Term,Up\nk1,Pots,\nk2,Jugs,k1\nk3,Mugs,k1\nk4,Urns,k1\nk5,Ewers,k2\n")
    first = load(editor, "inferred", table, language="en")
    assert "remembered" not in first.text and "is at version 1" in first.send().text
    assert "This plan is remembered" in load(editor, "inferred", table).text


def test_a_doubt_stops_the_load_until_it_is_answered(site, editor):
    doubted = load(editor, "doubted", DANGLING, language="en").send()
    assert "In doubt" in doubted.text and "Load as shown" not in doubted.text and not stored(site, "doubted")
    settled = doubted.send(answer=next(answer for answer in doubted.answers if "pairs" in answer))
    assert "In doubt" not in settled.text and "In doubt" in settled.send(step="reset").text
    assert "with 10 concepts" in settled.send().text


def test_rdf_goes_straight_on_unless_it_is_in_doubt(editor):
    assert "is at version 1" in load(editor, "straight", thesaurus("top a")).text
    doubted = load(editor, "classes", CLASSES, accept_violations="true")
    assert "with 2 concepts" in doubted.send(answer=doubted.answers[0]).send().text


def test_a_refused_choice_or_load_keeps_the_file_and_the_earlier_choices(editor):
    chosen = load(editor, "refused", POTS, profile="nonesuch").set("Role of Extra", "note").send(step="read")
    refused = chosen.set("Language of Term", "no such tag").send(step="read")
    assert (refused.status, refused.fields["choices"]) == (400, chosen.fields["choices"])
    failed = refused.send()
    assert failed.status >= 400 and "Extra=note" in failed.send(profile="skos").text


def test_files_that_refer_to_each_other_are_loaded_together(editor):
    parents = Source("parents.csv", b"Term\nPots\nCups\nWare\nTubs\n")
    assert "with 10 concepts" in load(editor, "together", parents, DANGLING, profile="skos").send().text


@pytest.mark.slow
def test_a_choice_is_for_its_own_sheet(editor):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title in ("Pots", "Pans"):
        sheet = book.create_sheet(title)
        for row in (("Term", "Parent", "Extra"), (title, "", "x"), (f"Small {title}", title, "y")):
            sheet.append(row)
    book.save(content)
    step = upload(editor, "/validate", Source("book.xlsx", content.getvalue()))
    changed = step.set("Role of Extra", "note").send()
    assert changed.fields["column.role"] == ["prefLabel", "broader", "ignore", "prefLabel", "broader", "note"]


def test_anyone_validates_and_repairs_as_chosen_without_sending_the_file_again(site):
    step = upload(site, "/validate", POTS).set("Role of Extra", "altLabel").send(step="read")
    assert "Findings" not in step.text
    assert all(text in step.send().text for text in ("Findings", "Extra=altLabel"))
    assert '"Tasses"' in step.send(step="repaired").text
    assert step.send(choices="[1").status == 400
    assert step.send(kept="unknown").status == 404


def test_pasted_text_keeps_its_choices_until_it_is_changed(site):
    step = upload(site, "/validate", text=POTS.content.decode()).set("Role of Extra", "note").send(step="read")
    assert "Extra=note" in step.send().text
    assert step.send(text="Term,Parent\nPots,\nJugs,Pots").fields["choices"] == ["{}"]


def test_an_encoding_can_be_named_and_records_have_no_such_step(site):
    japanese = Source("j.csv", "Term,Parent\n楽器,\n管楽器,楽器\n".encode("shift_jis"))
    assert "管楽器" in upload(site, "/validate", japanese, encoding="shift_jis").text
    assert "kept" not in upload(site, "/validate", Source("songs.csv", b"Title,Composer\nA song,Someone\n")).fields


def test_a_ticket_is_no_use_to_another_session_or_page(site, editor):
    step = load(editor, "private", POTS)
    with Editor(site) as other:
        assert other.post("/load", data=step.fields | {"csrf": other.csrf, "id": "private"}).status_code == 404
    assert editor.post("/validate", data=step.fields).status_code == 404
    assert editor.post("/load", data={"csrf": editor.csrf, "ticket": step.fields["kept"]}).status_code == 404


@pytest.mark.slow
def test_a_very_wide_table_is_cut_short(site):
    wide = Source("wide.csv", b"Term,Parent" + b"".join(b",c%d" % n for n in range(400)) + b"\nPots,\nJugs,Pots\n")
    step = upload(site, "/validate", wide)
    assert len(step.fields["column.role"]) == 300 and "than this page shows" in step.text


def choose(page, source):
    page.locator("[type=file]").set_input_files({"name": source.name, "mimeType": "text/csv", "buffer": source.content})


@pytest.mark.parametrize(("scripts", "width"), [(True, 360), (False, 1200)])
def test_loading_a_table_in_a_browser(open_page, site, scripts, width):
    page = open_page("/load", signed_in=True, java_script_enabled=scripts, viewport={"width": width, "height": 900})
    choose(page, DANGLING)
    page.get_by_label("Short name").fill(f"table-{width}")
    page.get_by_role("button", name="Load").click()
    expect(page.get_by_role("alert")).to_contain_text("In doubt")
    if scripts:
        assert_accessible(page)
    page.get_by_role("button", name="layout: pairs").press("Enter")
    expect(page.locator(".branches")).to_contain_text("Ware")
    page.get_by_label("Language of Term").fill("en")
    page.get_by_label("Language of Term").press("Enter")
    expect(page.get_by_role("status")).to_contain_text("The reading has changed")
    page.get_by_role("button", name="Load as shown").click()
    expect(page.get_by_role("status")).to_contain_text("is at version 1")
    assert labels(stored(site, f"table-{width}").tops().concepts) == ["Cups", "Pots", "Tubs", "Ware"]


@pytest.mark.parametrize("scripts", [True, False])
def test_validating_a_table_in_a_browser(open_page, scripts):
    page = open_page("/validate", java_script_enabled=scripts, viewport={"width": 360, "height": 900})
    choose(page, POTS)
    page.get_by_role("button", name="Validate").click()
    page.get_by_label("Role of Extra").select_option("altLabel")
    if scripts:
        assert_accessible(page)
    page.get_by_role("button", name="Validate as shown").click()
    expect(page.locator("#outcome")).to_contain_text("Extra=altLabel")
    assert b'"Tasses"' in downloaded(page, page.get_by_role("button", name="Download the repaired file"))[1]

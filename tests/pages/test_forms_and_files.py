"""What the pages take and give, by plain HTTP."""

import html
import re
from urllib.parse import urljoin

import httpx
import orjson
import pytest
import rdflib

import descant
from descant.validation.report_format import ReportFormat
from support import EX, MEDIA, SKOS, thesaurus, triples
from support.pages import PAGES
from support.server import CLIENT_OPTIONS, TOKEN

DANCES = {"file": ("dances.txt", b"Waltz\n  BT: Dances\n\nDances\n  NT: Waltz\n")}


@pytest.fixture
def editor(site):
    with httpx.Client(base_url=site.url, headers={"Accept": "text/html"}, **CLIENT_OPTIONS) as client:
        client.post("/sign-in", data={"token": TOKEN})
        client.csrf = hidden_fields(client.get("/"))["csrf"]
        yield client


def hidden_fields(page):
    found = re.findall(r'type="hidden"[^>]* name="([^"]*)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in found}


def link(page, text):
    return html.unescape(re.search(rf'href="([^"]*)"[^>]*>{text}</a>', page.text)[1])


@pytest.mark.parametrize("path", PAGES)
def test_every_page_is_served(editor, path):
    page = editor.get(path)
    assert page.status_code == (404 if path.endswith("obo") else 200) and "<h1" in page.text


@pytest.mark.slow
def test_an_edit_is_previewed_saved_and_rolled_back(site, editor):
    store = descant.Store(site.store)
    store.load("by-form", thesaurus("top birds; owls BT birds"))
    address = "/vocabularies/by-form/edit/create"
    form = {"csrf": editor.csrf, "prefLabel": "parrots", "lang": "en", "broader.text": "birds"}
    preview = editor.post(address, data=form)
    assert "Are all parrots birds?" in re.sub("<.*?>", "", preview.text) and store.vocabulary("by-form").version == 1
    saved = editor.post(address, data=form | {"step": "save", "previewed": hidden_fields(preview)["previewed"]})
    assert saved.status_code == 303 and store.vocabulary("by-form").explode("birds").total == 3
    assert editor.post("/vocabularies/by-form/rollback", data={"csrf": editor.csrf, "version": 1}).status_code == 303
    assert store.vocabulary("by-form").explode("birds").total == 2


def test_a_module_and_those_that_it_imports_are_kept_for_good(site):
    script = re.search(r'<script type="module" src="([^"]*)"', site.get("/").text)[1]
    imported = re.findall(r'from "(.*)";', site.get(script).text)
    kept = {site.get(urljoin(script, name)).headers.get("cache-control") for name in imported}
    assert kept == {"max-age=31536000, immutable"}
    assert site.get("/static/earlier/tree.js").headers["cache-control"] == "no-cache"


def test_the_downloads_page_has_term_lists_synonyms_and_reconciliation(site):
    page, media = site.get("/vocabularies/media/about"), descant.Store(site.store).vocabulary("media")
    for text, format, name in [("Tagged text", "tagged", "media.txt"), ("CSV", "csv", "media.csv")]:
        answer = site.get(link(page, text))
        assert answer.content == media.export(format)
        assert f'filename="{name}"' in answer.headers["content-disposition"]
    assert site.get(link(page, "Variants")).text == media.synonyms().text
    assert site.get(link(page, "With narrower terms")).text == media.synonyms(explode=True).text
    assert f">{site.url}/api/vocabularies/media/reconcile<" in page.text


def test_an_explosion_is_written_as_an_engines_query(site):
    def explosion(**asked):
        return site.get("/vocabularies/media/explosion", params={"uri": f"{MEDIA}oboe", "field": "medium"} | asked)

    def query(page):
        return html.unescape(re.search(r"<textarea.*?>\n(.*)</textarea>", page.text, re.DOTALL)[1])

    assert query(explosion(engine="lucene")) == """medium:("oboe" OR "hautbois" OR "oboe d'amore")"""
    page = explosion(engine="elasticsearch", over="uris", depth=0)
    assert f"{MEDIA}oboe" in query(page)
    assert site.get(link(page, "This page as JSON")).json()["query"] == orjson.loads(query(page))
    refused = explosion(engine="lucene", field="x" * 300)
    assert (refused.status_code, f'value="{"x" * 300}"' in refused.text) == (400, True)


def test_a_term_list_is_repaired_as_turtle(site):
    answer = site.post("/validate", files=DANCES, data={"step": "repaired", "language": "en", "base": EX})
    assert 'filename="dances-repaired.ttl"' in answer.headers["content-disposition"]
    waltz = triples(answer.content).value(None, rdflib.URIRef(f"{SKOS}prefLabel"), rdflib.Literal("Waltz", "en"))
    assert waltz.startswith(EX)


@pytest.mark.slow
def test_a_term_list_is_loaded_with_a_language_and_a_namespace(site, editor):
    settings = {"id": "dance-list", "title": "Dances", "language": "en", "namespace": EX}
    editor.post("/load", files=DANCES, data={"csrf": editor.csrf, **settings})
    info = descant.Store(site.store).vocabulary("dance-list").info
    assert (info.title, list(info.languages), info.namespace) == ("Dances", ["en"], EX)


def test_a_catalogue_loaded_as_a_vocabulary_is_told_which_profile_to_choose(editor):
    files = {"file": ("songs.csv", b"Title,Composer\nA song,Someone\n")}
    page = editor.post("/load", files=files, data={"csrf": editor.csrf, "id": "songs"})
    assert "For a catalogue, choose the profile in-harmony." in page.text
    assert "<pre" not in page.text


def test_a_record_shows_each_medium_that_its_statement_names(site):
    record = {"id": "1", "title": "Duo", "instrumentation": ["Oboes (2) and piano"]}
    descant.Store(site.store).collection("statements").put(record)
    page = site.get("/collections/statements/record?key=1")
    assert [link(page, medium).partition("uri=")[2] for medium in ("oboe", "piano")] == [
        f"{MEDIA}oboe",
        f"{MEDIA}piano",
    ]


def test_saving_with_a_pasted_heading_says_at_the_top_that_nothing_is_saved(editor):
    page = editor.post(
        "/catalogue", data={"csrf": editor.csrf, "collection": "x", "heading": "Waltzes", "step": "save"}
    )
    assert "Nothing is saved yet" in re.search(r'<section id="outcome".*?</section>', page.text, re.DOTALL)[0]


def test_a_form_that_outlives_its_sign_in_can_be_sent_again(site, editor):
    title, ours = 'A "long" <title>', {"Accept": "text/html", "Sec-Fetch-Site": "same-origin"}
    typed = {"csrf": "earlier", "collection": "resent", "id.text": "1", "title.text": title, "step": "save"}
    signed_out = site.post("/catalogue", data=typed, headers=ours)
    signed_in = editor.post("/catalogue", data=hidden_fields(signed_out), headers=ours)
    assert (signed_out.status_code, signed_in.status_code) == (403, 403)
    editor.post("/catalogue", data=hidden_fields(signed_in), headers=ours)
    assert descant.Store(site.store).collection("resent").get("1")["title"] == title
    for headers in ({"Sec-Fetch-Site": "cross-site"}, {"Sec-Fetch-Site": "same-site"}, {}):
        assert "title.text" not in hidden_fields(editor.post("/catalogue", data=typed, headers=headers))


def test_a_replica_offers_no_editing(site, editor):
    marker = site.store / "REPLICA"
    marker.touch()
    try:
        page = editor.get("/vocabularies/media/concept?label=oboe").text
        assert ("Read-only copy" in page, "/edit/" in page, "/sign-in" in page) == (True, False, False)
        for answer in map(editor.get, ("/load", "/catalogue", "/sign-in")):
            assert (answer.status_code, "read-only copy" in answer.text) == (403, True)
    finally:
        marker.unlink()


def test_the_api_page_sets_names_as_code(site):
    assert "with <code>queries</code> or <code>extend</code>" in site.get("/docs").text


def test_a_facet_value_that_was_asked_for_by_label_is_shown_as_chosen(site):
    assert '<strong dir="auto">piano</strong>' in site.get("/records?instrumentation=piano").text


@pytest.mark.parametrize("format", list(ReportFormat))
def test_a_report_can_be_downloaded_in_every_format(site, format):
    assert f"/findings?format={format}" in site.get("/vocabularies/media/findings").text
    assert f'name="step" value="{format}"' in site.post("/validate", files=DANCES).text
    report = site.post("/validate", files=DANCES, data={"step": format.value})
    assert f'filename="dances-findings.{format.suffixes[0]}"' in report.headers["content-disposition"]

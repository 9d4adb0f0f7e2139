"""What keeps a page from filling the server's memory or disk."""

import csv
import io
from pathlib import Path

import pytest

from descant import Store, limits
from support import EX, thesaurus
from support.server import wait_until

# These tests start servers of their own.
pytestmark = pytest.mark.slow

HTML = {"Accept": "text/html"}


def test_a_concepts_page_counts_the_levels_that_it_does_not_show(scratch):
    links = [f"b{n} BT a; c{n} BT b{n}; d{n} BT c{n}" for n in range(30)]
    Store(scratch.store).load("glimpsed", thesaurus(";".join(["top a", *links])))
    page = scratch.get(f"/vocabularies/glimpsed/concept?uri={EX}a&lang=de").text
    assert "and 50 more." in page and "All 91 concepts" in page
    assert "All 3 concepts" in scratch.get(f"/vocabularies/glimpsed/concept?uri={EX}b0").text


def test_a_large_familys_pages_count_what_they_leave_out_and_its_lookup_is_whole(scratch):
    Store(scratch.store).load("wide", thesaurus(";".join(["top a", *(f"b{n} BT a" for n in range(260))])))
    page = scratch.get(f"/vocabularies/wide/concept?uri={EX}a").text
    assert ">60 more<" in page and "256 more" in page and "All 261 concepts" in page
    sibling = scratch.get(f"/vocabularies/wide/concept?uri={EX}b100").text
    assert ">95 before<" in sibling and ">154 more<" in sibling
    rest = scratch.get(f"/vocabularies/wide?uri={EX}a&offset=200&part=true").text
    assert rest.count("data-uri") == 60 and ">b200<" in rest
    narrower = scratch.get(f"/api/vocabularies/wide/concept?uri={EX}a").json()["narrower"]
    assert [link["prefLabel"] for link in narrower] == [f"b{n}" for n in range(260)]


def test_a_browsers_languages_give_the_explosion_that_the_api_gives(server):
    asked = {"headers": {"Accept-Language": "fr, de-CH;q=0.8, en-US;q=0.5"}}
    found = server.get("/api/vocabularies/places/explode?label=capital+cities", **asked).json()
    page = server.get(f"/vocabularies/places/explosion?uri={found['matched'][0]['uri']}", **asked).text
    assert ">Lissabon<" in page and all(f">{concept['prefLabel']}<" in page for concept in found["concepts"])


def test_a_worker_reads_a_large_result_for_the_editor(scratch):
    query, before = "SELECT * { ?s ?p ?o . ?a ?b ?c } LIMIT 3000", scratch.metric("jobs_total", lane="walk")
    assert scratch.get("/query", params={"query": query}).text.count("<tr") == 1_001
    saved = scratch.get("/query", params={"query": query, "download": "csv"})
    assert len(list(csv.reader(io.StringIO(saved.text)))) == 3_001
    assert "results.csv" in saved.headers["content-disposition"]
    assert scratch.metric("jobs_total", lane="walk") == before + 2


@pytest.mark.parametrize("fields", [1, 8])
def test_a_form_with_files_may_not_have_a_files_worth_of_text(scratch, fields):
    text = ["x" * (limits.BODY_BYTES // fields + 1)] * fields
    refused = scratch.post("/validate", data={"text": text}, files={"file": ("a.ttl", b"")}, headers=HTML)
    assert refused.status_code == 413 and "Send a longer text as a file" in refused.text


@pytest.mark.skipif(not Path("/proc/self/fd").exists(), reason="needs /proc")
@pytest.mark.parametrize(
    ("path", "step", "status"), [("/validate", "", 400), ("/validate", "repaired", 400), ("/load", "", 403)]
)
def test_a_refused_forms_files_are_closed(scratch, path, step, status):
    def is_held():
        for link in Path(f"/proc/{scratch.process.pid}/fd").iterdir():
            try:
                if link.stat().st_size == len(content):
                    return True
            except FileNotFoundError:
                continue
        return False

    content = b"<" * 1_234_567
    files = [("file", ("a.ttl", content)), ("file", ("b.ttl", content))]
    assert scratch.post(path, data={"step": step}, files=files).status_code == status
    wait_until(lambda: not is_held(), "the files to go")

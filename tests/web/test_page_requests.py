"""What the pages promise to any HTTP client: negotiation, resolvable URIs and the guards on writing."""

import re

import httpx
import pytest
import rdflib

import descant
from support import EX, MEDIA, SKOS, thesaurus, triples
from support.server import CLIENT_OPTIONS, TOKEN, serving

HTML = {"Accept": "text/html"}


@pytest.mark.parametrize(
    ("accept", "given"),
    [
        ("text/html,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        ("*/*", "text/html"),
        ("text/turtle", "text/turtle"),
        ("application/rdf+xml, text/html;q=0.1", "application/rdf+xml"),
        ("application/json", "application/json"),
    ],
)
def test_a_concepts_address_negotiates(server, accept, given):
    answer = server.get(f"/vocabularies/media/concept?uri={MEDIA}oboe", headers={"Accept": accept})
    assert answer.headers["content-type"].partition(";")[0] == given
    assert "oboe d" in answer.text
    assert "Accept" in answer.headers["vary"]


def test_an_error_is_a_page_for_a_browser_and_a_problem_for_a_program(server):
    page = server.get("/vocabularies/nothing", headers=HTML)
    assert (page.status_code, page.headers["content-security-policy"][:18]) == (404, "default-src 'none'")
    for path, headers in [("/vocabularies/nothing", {}), ("/api/vocabularies/nothing", HTML)]:
        assert server.get(path, headers=headers).headers["content-type"] == "application/problem+json"


@pytest.mark.slow
def test_under_a_base_url_a_concepts_own_uri_resolves(samples_path):
    with serving(store=samples_path, base_url="https://descant.example/samples/") as server:
        # A proxy may or may not take the prefix off.
        for path in ("/samples/media/oboe", "/media/oboe"):
            assert server.get(path).status_code == 303
            turtle = server.get(path, headers={"Accept": "text/turtle"}, follow_redirects=True).content
            assert (rdflib.URIRef(f"{MEDIA}oboe"), rdflib.URIRef(f"{SKOS}broader"), None) in triples(turtle)
        page = server.get("/samples/media/oboe", headers=HTML, follow_redirects=True).text
        addresses = re.findall(r'(?:href|src|action)="(/[^"]*)"', page)
        assert len(addresses) > 20
        assert all(address.startswith("/samples/") for address in addresses)
        downloads = server.get("/samples/vocabularies/media/about").text
        assert ">https://descant.example/samples/api/vocabularies/media/reconcile<" in downloads
        assert server.get("/samples/media/obo").status_code == 404


@pytest.mark.slow
def test_a_write_needs_the_session_and_its_form(writable):
    descant.Store(writable.store).load("guarded", thesaurus("top a; b BT a"))
    with httpx.Client(base_url=writable.url, **CLIENT_OPTIONS) as browser:
        elsewhere = browser.post("/sign-in", data={"token": TOKEN}, headers={"Sec-Fetch-Site": "cross-site"})
        assert elsewhere.status_code == 403
        answer = browser.post("/sign-in", data={"token": TOKEN, "next": "//example.org/"})
        cookie = answer.headers["set-cookie"]
        assert (answer.headers["location"], "HttpOnly" in cookie, TOKEN in cookie) == ("/", True, False)
        csrf = re.search(r'name="csrf" value="(\w+)"', browser.get("/").text)[1]
        writes = [f"/vocabularies/guarded/edit/delete?uri={EX}b", "/vocabularies/guarded/rollback", "/load"]
        writes += ["/catalogue", "/collections/x/review", "/collections/x/delete-record?key=1"]
        for path in writes:
            assert browser.post(path, data={"csrf": "guessed"}).status_code == 403
            assert writable.post(path, data={"csrf": csrf}).status_code == 403
        assert browser.post(writes[0], data={"csrf": csrf}).status_code == 200
        assert browser.delete("/api/vocabularies/guarded").status_code == 401


@pytest.mark.slow
def test_a_deep_chain_and_an_undescribed_parent_have_pages(writable):
    chain = thesaurus(";".join(f"c{n + 1} BT c{n}" for n in range(2_000)), ":c0 skos:broader :elsewhere .")
    descant.Store(writable.store).load("deep", chain, accept_violations=True)
    assert "more steps" in writable.get(f"/vocabularies/deep/concept?uri={EX}c2000").text
    outside = writable.get(f"/vocabularies/deep/concept?uri={EX}elsewhere", follow_redirects=True)
    assert "does not describe it" in outside.text


@pytest.mark.slow
def test_an_empty_store_says_how_to_begin(tmp_path):
    with serving(store=tmp_path) as server:
        assert "No vocabulary is loaded yet" in server.get("/").text
        assert "There are no records yet" in server.get("/records").text
        assert "DESCANT_TOKEN" in server.get("/sign-in").text

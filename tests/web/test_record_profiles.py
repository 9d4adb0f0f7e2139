"""Record profiles over HTTP."""

import pytest

from support import ROOT
from support.server import TOKEN

SIGNED = {"Authorization": f"Bearer {TOKEN}"}


@pytest.mark.slow
def test_a_profile_is_put_and_then_followed(writable):
    home = "/api/collections/cabinet"
    tap = (ROOT / "data/specimens.tap.csv").read_bytes()
    assert (
        writable.put(f"{home}/profile?name=minerals.csv", content=tap, headers=SIGNED).json()["profile"] == "minerals"
    )
    table = "Accession number,What,Condition\n2000.1,Flint,good\n2000.2,Chert,worn\n"
    assert writable.post(f"{home}/import?column=What=title", content=table, headers=SIGNED).json()["created"] == 2
    found = writable.get("/api/records?collection=cabinet&filter=condition=worn").json()
    assert [hit["title"] for hit in found["records"]] == ["Chert"]
    assert "filter=condition=TERM" in writable.get("/api/records?condition=worn").json()["detail"]
    assert "mass" in [
        each["name"] for each in writable.get("/api/records/elements?collection=cabinet").json()["elements"]
    ]
    assert "filter=condition%3Dworn" in writable.get("/records?collection=cabinet").text
    # A profile is named over HTTP, and never read from a path on the server.
    named = writable.post(f"{home}/import", params={"profile": "data/specimens.tap.csv"}, content=table, headers=SIGNED)
    assert named.status_code in (400, 422) and "dublin-core" in named.text


def test_a_records_uri_resolves(server):
    uri = server.get("/api/records?limit=1").json()["records"][0]["uri"]
    path = uri.removeprefix("https://descant.example")
    assert uri in server.get(path, headers={"Accept": "text/turtle"}).text
    assert server.get(path, headers={"Accept": "text/html"}).headers["content-type"].startswith("text/html")
    assert server.get(f"{path}-not").status_code == 404


def test_the_terms_that_await_an_element_are_listed_for_a_reader(server):
    assert "Topical subject" in server.get("/collections/sheet-music/review").text

import json
import re
import subprocess
from base64 import b64encode
from hashlib import sha256
from urllib.parse import quote

import pytest

from support import EX, MEDIA, PATIENCE, PLACES, ROOT, short
from support.server import serving

SERVICE = "/api/vocabularies/{}/reconcile"
CLIENT_PYTHON = ROOT / ".venv/reconciliation/bin/python"
CLIENT_SCRIPT = """
import sys
from py_reconciliation_service_api import ReconciliationQuery, build_reconciliation_service

service = build_reconciliation_service(sys.argv[1])
for answer in service.reconcile_batch([ReconciliationQuery(query=text, limit=3) for text in sys.argv[2:]]):
    print(answer.result[0].name, answer.result[0].match, answer.result[0].type[0].name, sep="|")
"""


def candidates(server, vocabulary, query, **more):
    queries = json.dumps({"q": {"query": query, **more}})
    return server.post(SERVICE.format(vocabulary), data={"queries": queries}).json()["q"]["result"]


def matched(found):
    return [candidate["id"] for candidate in found if candidate["match"]]


def test_the_python_client(server):
    if not CLIENT_PYTHON.exists():
        pytest.skip("the reconciliation client has an environment of its own: make .venv/reconciliation/installed")
    command = [CLIENT_PYTHON, "-I", "-c", CLIENT_SCRIPT, server.url + SERVICE.format("media")]
    command += ["violoncello", "alto saxohpone"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, env={"no_proxy": "127.0.0.1"})
    assert done.stdout.splitlines() == ["cello|True|Concept", "alto saxophone|False|Concept"], done.stderr


@pytest.mark.parametrize(
    ("query", "first", "match"),
    [
        (" OBOE ", "oboe", True),
        ("dumbelek", "dümbelek", True),
        (f"{MEDIA}cello", "cello", True),
        ("alto saxohpone", "alto saxophone", False),
        ("saxophone, alto", "alto saxophone", False),
        ("violins", "violin", False),
        ("violonc", "cello", False),
    ],
)
def test_only_a_single_exact_hit_is_a_match(server, query, first, match):
    found = candidates(server, "media", query)
    assert (found[0]["name"], matched(found)) == (first, [found[0]["id"]] if match else [])
    assert [each["score"] for each in found] == sorted((each["score"] for each in found), reverse=True)


def test_a_label_of_two_concepts_matches_neither_whatever_the_limit(awkward):
    assert [(each["score"], each["match"]) for each in candidates(awkward, "awkward", "corno")[:2]] == [
        (100, False)
    ] * 2
    assert [each["match"] for each in candidates(awkward, "awkward", "corno", limit=1)] == [False]


def test_a_preferred_label_beats_a_variant_and_a_deprecated_concept_points_on(awkward):
    def ranked(query):
        return [(short(each["id"]), each["score"], each["match"]) for each in candidates(awkward, "awkward", query)]

    assert ranked("horn") == [("horn", 100, True), ("cor", 95, False)]
    assert ranked("old") == [("horn", 90, False), ("old", 85, False)]
    assert ranked(7.5)[0] == ("cor", 100, True)


@pytest.mark.parametrize(
    ("value", "match"),
    [("Reed", ["cor"]), ([{"id": f"{EX}brass"}], ["horn"]), ("drum", []), ("", [])],
)
def test_another_column_settles_a_doubt(awkward, value, match):
    found = candidates(awkward, "awkward", "corno", properties=[{"pid": "broader", "v": value}])
    assert matched(found) == [EX + name for name in match]


def test_a_property_can_stand_for_the_query(server):
    found = candidates(server, "places", None, properties=[{"pid": "notation", "v": "1.1"}])
    assert matched(found) == [f"{PLACES}cities"]


def test_an_odd_cell_does_not_fail_its_batch(server):
    cells = ["", "x" * 2000, '"*\x00', "oboe"]
    queries = json.dumps({str(n): {"query": cell} for n, cell in enumerate(cells)})
    answers = server.get(SERVICE.format("media"), params={"queries": queries}).json()
    assert [bool(answer["result"]) for answer in answers.values()] == [False, False, False, True]


def test_the_manifest_leads_to_each_service_in_its_language(server):
    manifest = server.get(SERVICE.format("places"), params={"lang": "de"}).json()

    def ask(service, **params):
        request = server.build_request("GET", service["service_url"] + service["service_path"])
        return server.get(request.url.copy_merge_params(params)).json()

    assert manifest["view"]["url"] == f"{server.url}/vocabularies/places/concept?lang=de&uri={{{{id}}}}"
    assert "Rom</h1>" in server.get(manifest["preview"]["url"].replace("{{id}}", quote(f"{PLACES}rome"))).text
    entities = manifest["suggest"]["entity"]
    assert ask(entities, prefix="capital c")["result"][0]["name"] == "Hauptstädte"
    assert ask(entities, prefix="c", cursor=1)["result"] == ask(entities, prefix="c")["result"][1:]
    assert ask(entities, prefix=f"{PLACES}rome")["result"][0]["name"] == "Rom"
    assert ask(manifest["suggest"]["property"], prefix="scope")["result"][0]["id"] == "scopeNote"
    assert {"id": "broader", "name": "Broader concept"} in ask(manifest["extend"]["propose_properties"])["properties"]


def test_the_manifest_uses_the_public_address(samples_path):
    with serving(store=samples_path, base_url="https://example.org/terms/") as running:
        manifest = running.get(SERVICE.format("media")).json()
    assert manifest["view"]["url"] == "https://example.org/terms/vocabularies/media/concept?uri={{id}}"


def test_data_extension(server):
    wanted = [{"id": "prefLabel", "settings": {"lang": "de"}}, {"id": "broader"}, {"id": "path"}, {"id": "deprecated"}]
    asked = json.dumps({"ids": [f"{PLACES}cities", "unknown"], "properties": wanted})
    answer = server.post(SERVICE.format("places"), data={"extend": asked}).json()
    assert [("type" in column, column["id"]) for column in answer["meta"][:2]] == [
        (False, "prefLabel"),
        (True, "broader"),
    ]
    assert answer["rows"][f"{PLACES}cities"] == {
        "prefLabel": [{"str": "Städte"}],
        "broader": [{"id": f"{PLACES}settlements", "name": "settlements"}],
        "path": [{"str": "settlements > cities"}],
        "deprecated": [{"bool": False}],
    }
    assert list(answer["rows"]["unknown"].values()) == [[]] * 4


def test_every_proposed_property_can_be_fetched(awkward):
    proposed = awkward.get(SERVICE.format("awkward") + "/properties").json()["properties"]
    asked = json.dumps({"ids": [f"{EX}cor"], "properties": proposed})
    row = awkward.get(SERVICE.format("awkward"), params={"extend": asked}).json()["rows"][f"{EX}cor"]
    assert list(row) == [each["id"] for each in proposed]
    assert (row["exactMatch"], row["hiddenLabel"]) == ([{"str": "https://example.com/cor"}], [{"str": "kor"}])


@pytest.mark.parametrize("name", ["cor", "markup"])
def test_the_preview_shows_markup_as_text_and_may_be_framed(awkward, name):
    response = awkward.get(SERVICE.format("awkward") + "/preview", params={"uri": EX + name})
    assert "alert(1)" in response.text and not re.search("<script|<img", response.text)
    policy, style = response.headers["content-security-policy"], re.search("<style>(.*)</style>", response.text)[1]
    assert "default-src 'none'" in policy and b64encode(sha256(style.encode()).digest()).decode() in policy
    assert "frame-ancestors" not in policy and "x-frame-options" not in response.headers


def twice(key):
    return [{"id": key, "settings": {"lang": lang}} for lang in ("en", "de")]


@pytest.mark.parametrize(
    ("form", "status", "says"),
    [
        ({}, 400, "form field"),
        ({"queries": "{"}, 400, "Invalid JSON"),
        ({"queries": {"q": {"query": "a", "limit": -1}}}, 400, "queries.q.limit"),
        ({"queries": {"q": {"properties": [{"pid": "colour", "v": 1}]}}}, 400, "Unknown property 'colour'"),
        ({"queries": {str(n): {} for n in range(101)}}, 413, "100 queries"),
        ({"extend": {"ids": ["x"] * 1001, "properties": []}}, 413, "1,000 ids"),
        ({"extend": {"ids": [], "properties": twice("prefLabel")}}, 400, "two languages"),
    ],
)
def test_bad_requests(server, form, status, says):
    form = {key: value if isinstance(value, str) else json.dumps(value) for key, value in form.items()}
    response = server.post(SERVICE.format("media"), data=form, headers={"Origin": "http://127.0.0.1:3333"})
    assert (response.status_code, response.headers["access-control-allow-origin"]) == (status, "*")
    assert says in response.json()["detail"]

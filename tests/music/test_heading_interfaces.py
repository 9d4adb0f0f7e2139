import json

import pytest

from support import run


@pytest.mark.parametrize(
    ("command", "method", "route", "sent"),
    [
        (["heading", "Piano duets $v Scores"], "GET", "heading", {"params": {"q": "Piano duets $v Scores"}}),
        (
            ["build-heading", "piano", "oboes (2)", "--form", "Suites", "--with", "band"],
            "POST",
            "heading",
            {"json": {"form": "Suites", "media": ["piano", {"term": "oboe", "count": 2}], "accompaniment": "band"}},
        ),
        (
            ["draft-record", "Zydeco music", "--style-use", "solo"],
            "GET",
            "heading/record",
            {"params": {"q": "Zydeco music", "style_use": "solo"}},
        ),
    ],
)
def test_format_json_prints_what_the_route_returns(samples_path, server, command, method, route, sent):
    printed = run("music", *command, "--format", "json", "--store", samples_path)
    response = server.request(method, f"/api/music/{route}", **sent)
    assert (printed.returncode, response.status_code) == (0, 200)
    assert json.loads(printed.stdout) == response.json()


@pytest.mark.parametrize(
    ("command", "status", "says"),
    [
        (["heading", "Sonatas (Horn and organ)"], 0, "No LCSH is loaded"),
        (["heading", "Sonatas (Organ and horn)"], 1, "Sonatas (Horn and organ)"),
        (["heading", "Jazz", "--kind", "tune"], 2, "Unknown kind"),
        (["draft-record", "Oboe and harp music"], 0, "450 ## $a Harp and oboe music"),
    ],
)
def test_commands_need_no_store(tmp_path, command, status, says):
    result = run("music", *command, cwd=tmp_path)
    assert result.returncode == status
    assert says in result.stdout + result.stderr


def test_a_record_in_another_format(server):
    response = server.get("/api/music/heading/record", params={"q": "Tuba music", "format": "marcxml"})
    assert response.headers["content-type"] == "application/marcxml+xml"
    assert '<subfield code="a">Tuba music</subfield>' in response.text


def test_bad_input_is_a_problem_that_names_the_cause(server):
    refused = server.post("/api/music/heading", json={"media": [{"term": "oboe", "count": 0}]})
    assert (refused.status_code, "count of 'oboe'" in refused.json()["detail"]) == (400, True)
    assert server.get("/api/music/heading", params={"q": "Jazz", "lcsh_vocab": "nope"}).status_code == 404


@pytest.mark.parametrize("source", ["media_vocab", "lcsh_vocab"])
def test_building_takes_its_vocabularies_in_the_query_as_the_other_routes_do(server, source):
    assert server.post("/api/music/heading", params={source: "nope"}, json={"media": "oboe"}).status_code == 404

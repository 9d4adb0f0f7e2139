import json

import pytest

from support import run

SEXTET = {"title": "Sextet", "medium": ["violin", {"term": "viola", "count": 2}, "cello", "double bass", "piano"]}
RIVALS = {"works": [{"title": "Masses", "year": 1800}], "existing": ["Masses (1790)"]}
FAULTY = "Sonatas, $m piano, violoncello"


@pytest.fixture
def music(tmp_path):
    return lambda *arguments, **options: run("music", *arguments, cwd=tmp_path, **options)


def test_one_work(server, music):
    answer = server.post("/api/music/access-point", json=SEXTET).json()
    assert answer["text"] == "Sextet, piano, violin, violas (2), cello, double bass"
    assert answer["subfields"] == [["t", "Sextet,"], ["m", "piano, violin, violas (2), cello, double bass"]]
    assert json.loads(music("access-point", json.dumps(SEXTET), "--format", "json").stdout) == answer


def test_several_works(server, music):
    answer = server.post("/api/music/access-points", json=RIVALS).json()
    assert [one["text"] for one in answer["accessPoints"]] == ["Masses (1800)"]
    assert json.loads(music("access-point", "-", "--format", "json", input=json.dumps(RIVALS)).stdout) == answer
    one = server.post("/api/music/access-point", json=RIVALS["works"][0] | {"existing": RIVALS["existing"]})
    assert [one.json()] == answer["accessPoints"]


def test_checking(server, music):
    answer = server.get("/api/music/access-point/check", params={"q": FAULTY}).json()
    assert answer["expected"]["text"] == "Sonatas, cello, piano"
    done = music("check-access-point", FAULTY, "--format", "json")
    assert (done.returncode, json.loads(done.stdout)) == (1, answer)


def test_a_parsed_work_can_be_posted(server):
    work = server.get("/api/music/access-point/parse", params={"q": FAULTY}).json()["work"]
    assert server.post("/api/music/access-point", json=work).json()["text"] == "Sonatas, cello, piano"


def test_plain_options(music):
    done = music(
        "access-point", "Concertos", "--solo", "oboe", "--accompaniment", "2 violins, viola", "--key", "Bb major"
    )
    assert done.stdout == "Concertos, oboe, string ensemble, B♭ major\n"
    assert "6.28.1.9.1(f)" in done.stderr


@pytest.mark.parametrize(
    ("body", "query", "status", "cause"),
    [
        ({}, "", 400, "title"),
        ({"title": "Masses", "key": "X"}, "", 400, "not a key"),
        ({"title": "Masses"}, "?media_vocab=absent", 404, "absent"),
    ],
)
def test_problems(server, body, query, status, cause):
    response = server.post(f"/api/music/access-point{query}", json=body)
    assert response.status_code == status
    assert cause in response.json()["detail"]


@pytest.mark.slow
def test_the_documented_examples_are_what_the_routes_answer(server):
    paths = server.get("/openapi.json").json()["paths"]
    for path in ("/api/music/access-point", "/api/music/access-points"):
        route = paths[path]["post"]
        [body] = route["requestBody"]["content"]["application/json"]["schema"]["examples"]
        assert (
            server.post(path, json=body).json() == route["responses"]["200"]["content"]["application/json"]["example"]
        )


def test_an_addition_is_named_as_its_field(tmp_path):
    result = run("music", "access-point", "Sonatas", "--year", "1999", "--addition", "year", cwd=tmp_path)
    assert result.stdout == "Sonatas (1999)\n"


def test_checking_keeps_its_remarks_off_standard_output(tmp_path):
    result = run("music", "check-access-point", "Sonatas, cello, piano", cwd=tmp_path)
    assert result.stdout == "Conforms: Sonatas, cello, piano\n" and "rule:" in result.stderr

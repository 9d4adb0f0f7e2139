import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError, LimitError, limits
from descant.formats.search_engines import lucene
from descant.formats.search_engines.clauses import Choice
from support import EX, MEDIA, labels, run

REEDS = "oboe BT reed; reed BT wind; reed RT cane"
MORE = ':oboe skos:altLabel "hautboy"@en ; dct:replaces :shawm . :cane skos:altLabel "hautboy"@en .'


def test_lucene_over_labels_and_uris(loaded):
    vocabulary = loaded(REEDS, MORE)
    found = vocabulary.explode("reed", format="lucene")
    assert (found.query, found.clauses, found.warnings) == ('subject:("reed" OR "oboe" OR "hautboy")', 3, [])
    by_uri = vocabulary.explode("oboe", format="solr", field="subject_uri", over="uris")
    assert by_uri.query == f'subject_uri:("{EX}oboe" OR "{EX}shawm")'


def test_weights_are_boosts_and_a_shared_label_takes_the_highest(loaded):
    query = loaded(REEDS, MORE).expand("reed", format="lucene").query
    assert query == 'subject:("reed" OR "oboe"^0.9 OR "hautboy"^0.9 OR "cane"^0.4 OR "wind"^0.2)'


def test_elasticsearch(loaded):
    vocabulary = loaded("a BT c; b BT c")
    assert vocabulary.expand("a", format="elasticsearch").query["bool"] == {
        "should": [
            {"match_phrase": {"subject": {"query": "a"}}},
            {"match_phrase": {"subject": {"query": "c", "boost": 0.2}}},
        ],
        "minimum_should_match": 1,
    }
    found = vocabulary.expand("c", format="opensearch", over="uris", field="id")
    assert found.clauses == 2
    assert found.query["bool"]["should"] == [
        {"terms": {"id": [f"{EX}c"]}},
        {"terms": {"id": [f"{EX}a", f"{EX}b"], "boost": 0.9}},
    ]


@pytest.mark.parametrize(
    ("field", "label", "query"),
    [
        ("s", 'say "hi" \\', r's:"say \"hi\" \\"'),
        ("s", "${x} AND (y*)\n!", r's:"$\{x} AND (y*) !"'),
        ("dc:subject term", "x", r'dc\:subject\ term:"x"'),
        ("AND", "x", r'\AND:"x"'),
    ],
)
def test_labels_and_fields_stay_text(loaded, field, label, query):
    vocabulary = loaded("", f":a a skos:Concept ; skos:prefLabel {json.dumps(label)} .")
    assert vocabulary.explode(f"{EX}a", format="lucene", field=field).query == query


@given(st.text('"\\${} ab*:', min_size=1))
def test_any_text_is_one_phrase_that_reads_back(text):
    phrase = re.fullmatch(r'f:"((?:[^"\\]|\\.)*)"', lucene.write([[Choice("f", "labels", {text: 1})]], "or"))
    assert re.sub(r"\\(.)", r"\1", phrase[1]) == text and "${" not in phrase[1]


def test_the_clause_limit_is_warned_of_only_when_passed(loaded):
    vocabulary = loaded("; ".join(f"c{n} BT all" for n in range(1024)))
    assert "1,025 clauses" in vocabulary.explode("all", format="lucene").warnings[0]
    assert "1,025 clauses" in vocabulary.explode("all", format="elasticsearch").warnings[0]
    assert vocabulary.explode("all", format="elasticsearch", over="uris").warnings == []
    assert vocabulary.explode("all", format="lucene", limit=1024).warnings == [
        "The term gives 1,025 concepts, and the query has 1,024 of them."
    ]
    assert "1,024 clauses: 1." in vocabulary.synonyms(explode=True).warnings[0]


def test_nothing_to_search_for_matches_nothing(loaded):
    vocabulary = loaded("", ":a a skos:Concept .")
    assert vocabulary.explode(f"{EX}a", format="lucene").query == "(*:* AND NOT *:*)"
    found = vocabulary.explode(f"{EX}a", format="elasticsearch")
    assert found.query == {"match_none": {}} and "matches nothing" in found.warnings[0]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"format": "sphinx"}, "Choose from: lucene"),
        ({"over": "ids"}, "labels, uris"),
        ({"field": " "}, "printable"),
        ({"field": "a\nb"}, "printable"),
        ({"format": "elasticsearch", "over": "uris", "field": "boost"}, "terms query"),
    ],
)
def test_bad_options(samples, options, says):
    with pytest.raises(InputError, match=says):
        samples.vocabulary("media").explode("oboe", **{"format": "lucene"} | options)


def test_a_batch_answers_each_term_in_order(samples):
    media = samples.vocabulary("media")
    oboe, unknown, blank, cello = media.batch(["oboe", "obo", " ", f"{MEDIA}cello"]).results
    assert oboe.result == media.explode("oboe") and labels(cello.result.concepts) == ["cello"]
    assert (unknown.result, unknown.problem["status"], blank.problem["status"]) == (None, 404, 400)
    assert labels(unknown.problem["suggestions"])[0] == "oboe"
    assert media.batch(["oboe"], expand=True, format="solr").results[0].result == media.expand("oboe", format="solr")


def test_a_batch_has_limits(samples, monkeypatch):
    media = samples.vocabulary("media")
    with pytest.raises(LimitError, match="1,000 terms"):
        media.batch(["oboe"] * 1001)
    monkeypatch.setattr(limits, "BATCH_CONCEPTS", 9)
    with pytest.raises(LimitError, match="over 9 concepts"):
        media.batch(["saxophone"] * 2)


def test_the_routes_and_commands_agree(server, samples_path, tmp_path):
    def printed(*arguments):
        return run(*arguments, "--vocab", "media", "--store", samples_path)

    media = "/api/vocabularies/media"
    query = server.get(f"{media}/expand?label=oboe&limit=2&format=elasticsearch&over=uris&field=id").json()
    done = printed("expand", "oboe", "--limit", "2", "--format", "elasticsearch", "--over", "uris", "--field", "id")
    assert (json.loads(done.stdout), done.stderr.splitlines()) == ({"query": query["query"]}, query["warnings"])
    assert "has 2 of them" in done.stderr

    (tmp_path / "terms").write_text("\ufeffdümbelek\r\n\r\nobo\r\n", encoding="utf-8")
    done = printed("batch", "oboe", "--file", tmp_path / "terms", "--format", "json")
    batch = server.post(f"{media}/batch", json={"terms": ["oboe", "dümbelek", "obo"]}).json()
    assert (done.returncode, json.loads(done.stdout)) == (1, batch)
    assert printed("batch", "cello", "--format", "lucene").stdout == 'cello\tsubject:("cello" OR "violoncello")\n'

    rewritten = server.get(f"{media}/rewrite?q=two+cellos&operator=or").json()
    assert json.loads(printed("rewrite", "two cellos", "--operator", "or", "--format", "json").stdout) == rewritten

    synonyms = server.get(f"{media}/synonyms?explode=true")
    assert printed("synonyms", "--explode").stdout == synonyms.text and "zither => zither, cembalo" in synonyms.text
    assert server.get(synonyms.url, headers={"If-None-Match": synonyms.headers["etag"]}).status_code == 304


def test_a_misspelt_member_of_a_batch_is_refused(server):
    response = server.post("/api/vocabularies/media/batch", json={"terms": ["oboe"], "dept": 1})
    assert response.status_code == 400 and "dept" in response.json()["detail"]

"""Other people's vocabularies, against answers that were computed without Descant."""

import gzip
from collections import Counter

import pyoxigraph as ox
import pytest

import descant
from descant import AmbiguousError, ParseError, RefusedError, RuleSettings, Source

COUNTED = ["next-broader", "related-in-hierarchy", "cycle", "orphan"]
WELL_FORMED = {
    **dict.fromkeys(
        ["aat-one-concept.ttl", "iaml-genres.ttl", "lcmpt.ttl", "physh.ttl", "stw.ttl", "unesco.ttl"], "ttl"
    ),
    "mimo.rdf": "rdf",
    "uat.rdf": "rdf",
    "physh-native.json.gz": "jsonld",
}


@pytest.fixture(scope="module")
def lcmpt(corpus, tmp_path_factory):
    with descant.Store(tmp_path_factory.mktemp("lcmpt")) as store:
        assert store.load("lcmpt", corpus / "lcmpt.ttl", profile="lcmpt", accept_violations=True).concepts == 923
        yield store


@pytest.mark.parametrize(
    ("file", "profile", "concepts", "counts"),
    [
        ("lcmpt.ttl", "lcmpt", 923, [1, 0, 0, 0]),
        ("lcmpt.ttl", "iso25964", 923, [1, 0, 0, 3]),
        ("stw.ttl", "iso25964", 6244, [3447, 0, 0, 0]),
        ("unesco.ttl", "iso25964", 4414, [0, 0, 0, 0]),
        ("uat.rdf", "iso25964", 2372, [53, 2, 0, 0]),
        ("physh.ttl", "iso25964", 3925, [11, 2, 0, 0]),
        ("mimo.rdf", "iso25964", 2572, [0, 0, 0, 0]),
    ],
)
def test_findings(corpus, file, profile, concepts, counts):
    report = descant.validate(corpus / file, profile=profile)
    found = Counter(finding.rule for finding in report.findings)
    assert (report.concepts, [found[rule] for rule in COUNTED]) == (concepts, counts)
    lines = (corpus / file).read_text(encoding="utf-8").split("\n")
    for finding in (f for f in report.findings if f.rule == "next-broader"):
        assert finding.value.rpartition("/")[2] in lines[finding.line - 1]


def test_lcmpt_is_refused_for_one_violation(corpus, store):
    with pytest.raises(RefusedError) as caught:
        store.load("lcmpt", corpus / "lcmpt.ttl", profile="lcmpt")
    (finding,) = caught.value.details["findings"]
    assert finding.message.startswith('"encephalophone" has BT "electronic instrument"')


@pytest.mark.parametrize(
    ("term", "total"),
    [("reed instrument", 83), ("woodwind instrument", 165), ("drum", 73), ("saxophone", 8), ("voice", 25)],
)
def test_explosion_is_the_same_set_as_sparqls(lcmpt, term, total):
    exploded = {concept.uri for concept in lcmpt.vocabulary("lcmpt").explode(term).concepts}
    rows = lcmpt.query(f'SELECT ?n {{ ?c skos:prefLabel "{term}"@en ; skos:narrower* ?n }}').rows()
    assert len(exploded) == total and exploded == {row["n"] for row in rows}


def test_lookups(lcmpt):
    vocabulary = lcmpt.vocabulary("lcmpt")
    assert [vocabulary.concept(label).prefLabel for label in ("violoncello", "dumbelek")] == ["cello", "dümbelek"]
    with pytest.raises(AmbiguousError):
        vocabulary.concept("bass viol")


def canonical(content, suffix):
    dataset = ox.Dataset(ox.parse(content, ox.RdfFormat.from_extension(suffix)))
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


@pytest.mark.parametrize("file", WELL_FORMED)
def test_a_file_loads_and_its_export_is_the_same_graph(corpus, store, file):
    store.load("v", corpus / file, accept_violations=True, profile="skos")
    content = (corpus / file).read_bytes()
    original = canonical(gzip.decompress(content) if file.endswith(".gz") else content, WELL_FORMED[file])
    assert canonical(store.vocabulary("v").export(), "ttl") == original


def test_untagged_lang_strings_load_with_a_finding(corpus, store):
    result = store.load("v", corpus / "rameau-genres.ttl", accept_violations=True)
    assert (result.concepts, store.vocabulary("v").concept("fado").prefLabel) == (663, "Fados")
    assert "malformed-term" in {finding.rule for finding in result.findings}


def test_the_broken_file_points_at_the_real_mistake(corpus):
    with pytest.raises(ParseError, match=r"broken.ttl:2063:.*End it with ';'"):
        descant.validate(corpus / "iaml-media-broken.ttl")


@pytest.mark.parametrize(("file", "repairs"), [("uat.rdf", 53 + 8), ("iaml-genres.ttl", 15)])
def test_fix(corpus, file, repairs):
    fixed = descant.fix(corpus / file)
    again = Source(file, fixed.content)
    assert (len(fixed.made), descant.fix(again).content) == (repairs, fixed.content)
    repairable = RuleSettings().limited_to(["next-broader", "stray-space", "label-clash"])
    assert descant.validate(again, settings=repairable).findings == []


def test_stws_links_to_its_categories_are_said_once_and_can_be_allowed(corpus, tmp_path):
    (note,) = [line for line in descant.validate(corpus / "stw.ttl").render().splitlines() if "by design" in line]
    assert "3,446 redundant links go from a Descriptor to a Thsys" in note
    (tmp_path / "descant.toml").write_text(note.split("`")[-2], encoding="utf-8")
    report = descant.validate(corpus / "stw.ttl", settings=RuleSettings.from_file(tmp_path / "descant.toml"))
    assert report.counts.violation == 1
    assert sum(repair.rule == "next-broader" for repair in descant.fix(corpus / "stw.ttl").made) == 1


def test_named_individuals_are_orphans_only_in_hierarchies_and_fix_adds_only_tops(corpus):
    file = corpus / "protege-style.ttl"
    report = descant.validate(file)
    orphans = {finding.focus for finding in report.findings if finding.rule == "orphan"}
    assert (report.concepts, len(orphans)) == (450, 83)
    plain, with_tops = (canonical(descant.fix(file, declare_tops=tops).content, "ttl") for tops in (False, True))
    stated = {(quad.subject, quad.object) for quad in plain if quad.predicate.value.endswith("#inScheme")}
    tops = {quad for quad in with_tops if quad.predicate.value.endswith("#topConceptOf")}
    assert len(with_tops) == len(plain) + len(tops) and tops
    assert all(top.subject.value in orphans and (top.subject, top.object) in stated for top in tops)

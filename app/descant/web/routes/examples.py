"""Examples for the OpenAPI document. They are result objects, so they cannot drift from the schemas."""

from typing import Any

from descant.api.results import EditResult, History, Version, VocabularyInfo, VocabularyList
from descant.records import results as record_results
from descant.records import subjects
from descant.thesaurus import results
from descant.thesaurus.about import About, DescribedScheme, LanguageCount, VocabularyCounts
from descant.thesaurus.changes import Change, Diff
from descant.validation.findings import Counts, Finding, Report

MEDIA = "https://descant.example/samples/media/"
CELLO, OBOE = f"{MEDIA}cello", f"{MEDIA}oboe"
_BOWED = f"{MEDIA}bowed-string-instrument"

VOCABULARY = VocabularyInfo(
    id="media",
    title="Media of performance (sample)",
    profile="lcmpt",
    concepts=130,
    languages=["en"],
    version=1,
    defaultLanguage="en",
    modified="2026-12-20T09:30:00Z",
    triples=700,
    violations=0,
    rules={},
    graph="https://descant.example/graphs/media",
    namespace="https://descant.example/concepts/media/",
)
VOCABULARIES = VocabularyList([VOCABULARY])
ABOUT = About(
    id="media",
    title=VOCABULARY.title,
    describedBy=[MEDIA],
    description=[results.Value("Instruments, voices and ensembles.", "en")],
    publisher=[results.Value("Example Music Library")],
    creator=[],
    licence=[results.Value("CC0 1.0", uri="https://creativecommons.org/publicdomain/zero/1.0/")],
    rights=[],
    created=[],
    issued=[],
    modified=[results.Value("2026-12-20")],
    edition=[],
    homepage=[],
    properties=[],
    languages=[LanguageCount("en", 130, 60)],
    counts=VocabularyCounts(130, 1, 1, 700),
    schemes=[DescribedScheme(MEDIA, VOCABULARY.title, [])],
)

CONCEPT = results.Concept(
    uri=CELLO,
    vocab="media",
    prefLabel="cello",
    lang="en",
    altLabels=["violoncello"],
    labels=[results.Label("prefLabel", "cello", "en"), results.Label("altLabel", "violoncello", "en")],
    notations=[],
    notes=[],
    broader=[results.Link(_BOWED, "bowed string instrument", "untyped", False)],
    narrower=[],
    related=[],
    mappings=[],
    schemes=[MEDIA],
    topConceptOf=[],
    deprecated=False,
    replacedBy=[],
    paths=[[results.Reference(_BOWED, "bowed string instrument"), results.Reference(CELLO, "cello")]],
    pathsTruncated=False,
)
_CELLO = results.ExplodedConcept(CELLO, "cello", ["violoncello"], 0, False, [])
EXPLOSION = results.Explosion(1, False, False, False, [results.Reference(CELLO, "cello")], [_CELLO])
EXPANSION = results.Expansion(
    2,
    False,
    False,
    False,
    EXPLOSION.matched,
    [
        results.ExpandedConcept(CELLO, "cello", ["violoncello"], 0, False, [], "self", 1.0, "media"),
        results.ExpandedConcept(_BOWED, "bowed string instrument", [], 1, False, [], "broader", 0.2, "media"),
    ],
)
_HIT = results.SearchHit(CELLO, "media", "cello", "violoncello", "en", "altLabel", "prefix", False)
SEARCH = results.SearchResults(1, False, [_HIT], [])

_FINDING = Finding(
    "next-broader",
    "violation",
    OBOE,
    f"{MEDIA}reed-instrument",
    '"oboe" has BT "reed instrument", which it already reaches through "double reed instrument". Remove that link.',
    "media.ttl",
    41,
    "M 658, 1",
)
REPORT = Report(False, "lcmpt", ["media.ttl"], 130, 0, Counts(1, 0, 0), 0, [_FINDING])

OPERATIONS: dict[str, Any] = {
    "operations": [{"op": "addLabel", "uri": OBOE, "text": "hautboy", "lang": "en"}],
    "message": "Add an older name",
}
DIFF = Diff({"variants": 1}, 1, 0, [Change("variants", OBOE, "oboe", [], ['altLabel "hautboy"@en'])])
_ADDED = f'<{OBOE}> <http://www.w3.org/2004/02/skos/core#altLabel> "hautboy"@en .'
EDIT = EditResult("media", 2, True, True, 130, 0, 0, [], DIFF, [_ADDED], [], [])
HISTORY = History("media", [Version(2, "2026-12-20T09:41:00Z", "editor", "Add an older name", "edit", [], DIFF.counts)])

RECORD = {
    "id": "sample-101",
    "title": {"text": "The weir at dusk", "nonFiling": 4},
    "date": [{"text": "1912", "type": "copyright"}],
    "instrumentation": ["oboe", "piano"],
}
_MATCH = record_results.Match("instrumentation", "reed instrument", "instrumentation", "oboe", OBOE)
_RECORD_URI = "https://descant.example/records/sheet-music/sample-101"
RECORD_RESULTS = record_results.RecordResults(
    total=1,
    truncated=False,
    records=[record_results.RecordHit("sheet-music", "sample-101", _RECORD_URI, "The weir at dusk", [_MATCH], RECORD)],
    facets={"instrumentation": [record_results.FacetCount("oboe", 1, OBOE, [f"{MEDIA}double-reed-instrument"])]},
    facetsTruncated=[],
)
SUGGESTIONS = record_results.Suggestions(
    False, [record_results.Suggestion("Marches", "used", 3), record_results.Suggestion("Mazurkas", "guidelines")]
)
HEADING = "Waltzes (Piano) $z Indiana $y 20th century $v Scores"
SPLIT = subjects.split(HEADING)

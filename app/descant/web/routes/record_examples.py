"""Examples of records for the OpenAPI document."""

from descant.records import results, subjects
from descant.web.routes.examples import MEDIA, OBOE

RECORD = {
    "id": "sample-101",
    "title": {"text": "The weir at dusk", "nonFiling": 4},
    "date": [{"text": "1912", "type": "copyright"}],
    "instrumentation": ["oboe", "piano"],
}
_MATCH = results.Match("instrumentation", "reed instrument", "instrumentation", "oboe", OBOE)
_URI = "https://descant.example/records/sheet-music/sample-101"
RESULTS = results.RecordResults(
    total=1,
    truncated=False,
    records=[results.RecordHit("sheet-music", "sample-101", _URI, "The weir at dusk", [_MATCH], RECORD)],
    facets={"instrumentation": [results.FacetCount("oboe", 1, OBOE, [f"{MEDIA}double-reed-instrument"])]},
    facetsTruncated=[],
)
SUGGESTIONS = results.Suggestions(
    False, [results.Suggestion("Marches", "used", 3), results.Suggestion("Mazurkas", "guidelines")]
)
HEADING = "Waltzes (Piano) $z Indiana $y 20th century $v Scores"
SPLIT = subjects.split(HEADING)

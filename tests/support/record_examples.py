"""For each rule about records, changes to a sound record that pass it and that fail it, with each finding's value."""

import json

from descant import Source

SOUND = {"id": "r1", "title": "Lantern waltz"}


def as_file(*records, name="records.json"):
    return Source(name, json.dumps(records).encode())


def _name(text, source="IN Harmony", type="personal"):
    return {"text": text, "type": type, "source": source}


def _id(institution, id):
    return {"institution": institution, "id": id}


_GOOD_DATES = ["19", "191", "1918", "1918-0", "1918-05", "1918-05-3", "1918-12-31", "1904-02-29", "2000-02-29"]
_BAD_DATES = ["1", "1900-02-29", "1918-02-3", "1918-04-31", "1918-13", "19180", "5/12/1918", "c1918"]
_APPENDIX_A = [
    *("Smith, David Q.", "Jones, Chas.", "Jones", "Klein, George, Sir", "Miller, J. H. (Jerome Herbert)"),
    *(f"Baker, M. P. (Michael Preston), {dates}" for dates in ("1900-1990", "1900-", "b. 1900", "d. 1990")),
]
_BAD_NAMES = ["Baker, M. P. 1900-1990", "David Q. Smith", "Smith, David."]
_STATE = {"country": "United States", "region": "Indiana", "regionType": "state"}

# These rules need a profile of one's own or a vocabulary, and are tried in tests/records/test_own_profiles.py.
PROFILE_RULES = {
    "element-missing",
    "element-repeated",
    "value-invalid",
    "term-unknown",
    "term-variant",
    "term-deprecated",
}

RECORD_EXAMPLES = {
    "language-unlisted": [
        ({"language": ["English", "Greek, Modern (1453- )", "German, Middle High (ca. 1050-1500)", "Swahili"]}, []),
        ({"language": ["Englsh", "fre", "Deutsch"]}, ["Englsh", "fre", "Deutsch"]),
    ],
    "title-missing": [({}, []), ({"title": " "}, ["title"])],
    "id-missing": [({}, []), ({"id": None}, ["id"])],
    "not-repeatable": [
        ({"alternativeTitle": ["a", "b"], "seriesTitle": ["a", "b"]}, []),
        *(
            ({element: ["a", "b"]}, [element])
            for element in (
                "title",
                "uniformTitle",
                "firstLine",
                "firstLineOfChorus",
                "titleOfLargerWork",
                "id",
                "callNumber",
            )
        ),
    ],
    "id-duplicate": [([{}, {"id": "r2"}], []), ([{}, {"title": "Other"}], ["r1", "r1"])],
    "id-pattern": [
        ([_id("Indiana Historical Society", "SHMU_01_02"), _id("Indiana State Library", "AAA-1111"), {}], []),
        ([_id("Indiana State Museum", "71.911.111.1111"), _id("Indiana State Museum", "71.2000.111.1111")], []),
        (_id("Lilly Library", "SSM-1-001-0001"), []),
        ([_id("Lilly Library", "SSM-1-001-00011"), _id("Indiana State Library", "SHMU_01_02")], ["id", "id"]),
    ],
    "institution-unknown": [({"institution": "Lilly Library"}, []), ({"institution": "Lily"}, ["Lily"])],
    "date-format": [({"date": _GOOD_DATES}, []), ({"date": _BAD_DATES}, _BAD_DATES)],
    "date-details": [
        ({"date": {"text": "1918", "type": "copyright", "qualifier": "inferred"}}, []),
        ({"date": [{"text": "1918", "type": "birth"}, {"text": "1919", "qualifier": "ca."}]}, ["1918", "1919"]),
    ],
    "date-type-missing": [({"date": {"text": "1918", "type": "publication"}}, []), ({"date": "1918"}, ["1918"])],
    "name-details": [
        ({"composer": _name("Jones"), "engraver": _name("A Co.", "LCNAF", "corporate")}, []),
        ({"artist": _name("A", type="human"), "nameAsSubject": _name("B", "VIAF")}, ["A", "B"]),
    ],
    "name-details-missing": [({"lyricist": _name("Jones")}, []), ({"lyricist": "Jones"}, ["Jones"])],
    "name-form": [
        (
            {"composer": [*map(_name, _APPENDIX_A), _name("Fats Waller", "LCNAF"), _name("A Band", type="corporate")]},
            [],
        ),
        ({"composer": list(map(_name, _BAD_NAMES))}, _BAD_NAMES),
    ],
    "publisher-missing": [
        ({"publisher": {"text": "Example Co.", "places": ["Gary", "Chicago"]}}, []),
        ({"publishingPlace": "Gary", "publisher": {"places": ["Chicago"]}}, ["Chicago", "Gary"]),
    ],
    "place-incomplete": [
        ({"placeNameSubject": [{"country": "France"}, _STATE, _STATE | {"city": "Gary"}]}, []),
        (
            {"placeNameSubject": [{"country": "France", "city": "Paris"}, _STATE | {"country": ""}]},
            ["France--Paris", "Indiana"],
        ),
        ({"placeNameSubject": _STATE | {"regionType": "canton"}}, ["United States--Indiana"]),
        ({"placeNameSubject": _STATE | {"regionType": ""}}, ["United States--Indiana"]),
    ],
    "place-unsorted": [({"placeNameSubject": _STATE}, []), ({"placeNameSubject": "Indiana"}, ["Indiana"])],
    "scoring-value": [
        ({"scoring": "Piano, Voice and Chords", "instrumentation": "ukulele"}, []),
        ({"scoring": "Ukulele"}, ["Ukulele"]),
    ],
    "non-filing": [
        ({"title": {"text": "The weir", "nonFiling": 4}, "firstLine": {"text": "L'eau", "nonFiling": "2"}}, []),
        (
            {"title": {"text": "The weir", "nonFiling": 2}, "firstLine": {"text": "A", "nonFiling": 2}},
            ["A", "The weir"],
        ),
        ({"title": {"text": "The weir", "nonFiling": "four"}}, ["The weir"]),
    ],
    "initial-article": [
        ({"title": {"text": "The weir", "nonFiling": 4}, "firstLine": "Then and there"}, []),
        ({"title": "The weir", "seriesTitle": "L'album"}, ["L'album", "The weir"]),
    ],
    "ending-punctuation": [
        ({"alternativeTitle": ["Why?", "Oh!", "And so...", "Back in the U.S.A."], "note": "A note."}, []),
        ({"title": "Waltz.", "uniformTitle": "Waltzes /"}, ["Waltz.", "Waltzes /"]),
    ],
    "subject-unassigned": [({"topicalSubject": "Love"}, []), ({"unassigned": "Love"}, ["Love"])],
}

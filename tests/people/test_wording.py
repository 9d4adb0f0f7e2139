import pytest

from descant.proposals.wording import counts_in_words, in_words, statement_in_words
from descant.thesaurus.editing.operations import MODELS, fields_of

LABELS = {"urn:oboe": "oboe", "urn:reed": "reed"}


@pytest.mark.parametrize("op", MODELS)
def test_every_operation_has_a_sentence_that_needs_only_its_required_fields(op):
    required = {name: "urn:oboe" for name, field in fields_of(op).items() if field.is_required}
    sentence = in_words({"op": op, **required}, LABELS.get)
    assert sentence[0].isupper() and not set(sentence) & set("[]{}")


@pytest.mark.parametrize(
    ("operation", "sentence"),
    [
        ({"op": "create", "prefLabel": "{uri} [sic]", "broader": ["urn:reed"]}, 'Add "{uri} [sic]" under "reed"'),
        (
            {"op": "addLabel", "uri": "urn:oboe", "text": "Hoboe", "lang": "de"},
            'Add the variant "Hoboe" (de) to "oboe"',
        ),
        ({"op": "create", "prefLabel": "voice", "top": True}, 'Add "voice" as a top concept'),
        ({"op": "removeNote", "uri": "oboe", "text": "urn:reed"}, 'Remove the scope note "urn:reed" from "oboe"'),
        (
            {"op": "addLink", "uri": "urn:oboe", "relation": "broader", "target": "urn:reed", "type": "generic"},
            'Give "oboe" the generic broader term "reed"',
        ),
    ],
)
def test_an_operation_is_said_in_a_cataloguers_words(operation, sentence):
    assert in_words(operation, LABELS.get) == sentence


@pytest.mark.parametrize(
    ("kind", "statement", "words"),
    [
        ("variants", 'altLabel "Hoboe"@de-CH', 'variant "Hoboe" (de-CH)'),
        ("variants", 'hiddenLabel "altLabel "x"@en"', 'hidden label "altLabel "x"@en"'),
        ("relabelled", '"bass oboe"@en', 'preferred label "bass oboe" (en)'),
        ("added", 'scopeNote "Two\nlines"@en', 'scope note "Two\nlines" (en)'),
        ("mappings", "exactMatch <urn:aB>", "exact match <urn:aB>"),
        ("moved", 'BTG "reed"', 'BTG "reed"'),
        ("other", 'dct:title "Reeds"@en', 'title "Reeds" (en)'),
        ("other", 'rdfs:seeAlso "reed"', 'rdfs:seeAlso "reed"'),
        ("changed", 'related "a"@b', 'related "a"@b'),
    ],
)
def test_a_diff_is_said_in_a_cataloguers_words(kind, statement, words):
    assert statement_in_words(statement, kind) == words


def test_counts_say_what_they_count():
    said = counts_in_words({"added": 1200, "variants": 1, "notes": 2, "other": 1})
    assert said == "1,200 added, variants changed in 1 concept, notes changed in 2 concepts, 1 other change"

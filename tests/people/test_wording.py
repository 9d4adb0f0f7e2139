import pytest

from descant.proposals.wording import in_words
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
        ({"op": "removeNote", "uri": "oboe", "text": "urn:reed"}, 'Remove the scope note "urn:reed" from "oboe"'),
        (
            {"op": "addLink", "uri": "urn:oboe", "relation": "broader", "target": "urn:reed", "type": "generic"},
            'Give "oboe" the generic broader term "reed"',
        ),
    ],
)
def test_an_operation_is_said_in_a_cataloguers_words(operation, sentence):
    assert in_words(operation, LABELS.get) == sentence

"""A concept with thousands under it is read a few times, not once for each of them."""

import pytest

from descant.thesaurus import changes, families
from descant.thesaurus.editing import draft
from support import EX, labels

CHILDREN = [f"c{n}" for n in range(60)]
FAMILY = ";".join(["top root", "parent BT root", "other BT root", *(f"{child} BT parent" for child in CHILDREN)])


@pytest.fixture
def calls(monkeypatch):
    def watch(module, name):
        made, function = [], getattr(module, name)
        monkeypatch.setattr(module, name, lambda *arguments: made.append(arguments) or function(*arguments))
        return made

    return watch


@pytest.mark.parametrize(
    ("operation", "heir"),
    [
        ({"op": "deprecate", "uri": "parent"}, "root"),
        ({"op": "merge", "uri": "parent", "into": "other"}, "other"),
        ({"op": "insert", "prefLabel": "new", "broader": ["parent"], "narrower": CHILDREN}, "new"),
    ],
)
def test_giving_a_family_another_parent(store, loaded, calls, operation, heir):
    loaded(FAMILY)
    derivations = calls(draft, "entail")
    store.edit("v", [operation])
    assert set(CHILDREN) <= set(labels(store.vocabulary("v").concept(heir).narrower))
    assert len(derivations) < 10


def test_telling_a_familys_changes(store, loaded, calls):
    loaded(FAMILY)
    entries = calls(changes, "entry_of")
    assert sum('BT "parent"' in change.after for change in store.diff("v").changes) == len(CHILDREN)
    assert len(entries) <= len(CHILDREN) + 10


@pytest.mark.parametrize(("lang", "first", "most"), [("en-US,en", "other", 1), ("de", "andere", 4)])
def test_an_explosion_labels_only_the_levels_that_it_shows(loaded, calls, lang, first, most):
    vocabulary = loaded(FAMILY, ':other skos:prefLabel "andere"@de .')
    labelled = calls(families, "member_of")
    found = vocabulary.explode(uri=f"{EX}root", limit=2, lang=lang)
    assert (labels(found.concepts), found.total) == (["root", first], len(CHILDREN) + 3)
    assert len(labelled) < most

"""A concept with thousands under it is read a few times, not once for each of them."""

import pytest

import descant
from descant.api import hosting
from descant.store.index import rows
from descant.thesaurus import browsing, changes, concepts, explosion, families
from descant.thesaurus.editing import draft
from support import EX, labels, thesaurus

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


@pytest.fixture
def large_from(monkeypatch):
    """Gives a function that sets the size beyond which a family is large, so that both ways can be compared."""

    def set_size(size):
        for module in (browsing, concepts, rows):
            monkeypatch.setattr(module, "LARGE", size)
        monkeypatch.setattr(explosion, "_VAST_FAMILY", size + 1)

    return set_size


MIXED = thesaurus(
    "top root; parent BT root; other BT root; b BT parent; a BTP parent; a BTG parent; c BTI parent; c BT other; "
    "d BT parent; e BT d; e BT parent; f BT parent; g BT other; h BT other",
    """:a skos:prefLabel "zwei"@de . :f skos:notation "10" . :c skos:notation "9" . :parent skos:narrower :unknown .
    :old a skos:Concept ; skos:prefLabel "alt"@de ; owl:deprecated true ; skos:broader :parent .
    :twin a skos:Concept ; skos:prefLabel "b"@en ; skos:broader :parent .""",
)
EDITS = [
    {"op": "create", "prefLabel": "aa", "broader": ["parent"]},
    {"op": "setLabel", "uri": f"{EX}b", "prefLabel": "z"},
    {"op": "move", "uri": "g", "to": ["f"]},
    {"op": "move", "uri": "h", "to": ["parent"], "type": "partitive"},
    {"op": "delete", "uri": "d"},
    {"op": "createGroup", "prefLabel": "by size", "superordinate": "parent", "members": ["z", "h"]},
]


def everything_shown(vocabulary):
    return [
        (
            vocabulary.concept(parent, lang=lang),
            hosting.concept_as_json(vocabulary, {"label": parent}, (lang,)),
            vocabulary.explode(parent, lang=lang),
            hosting.explosion_glimpse(vocabulary, EX + parent, 2, (lang,)),
            vocabulary.children(parent, lang=lang),
            vocabulary.children(parent, lang=lang, offset=1, limit=2),
            vocabulary.children(parent, lang=lang, scheme=f"{EX}scheme"),
        )
        for parent in ("root", "parent", "other")
        for lang in ("en", "de")
    ]


@pytest.mark.slow
def test_a_family_that_is_stored_in_order_is_shown_as_any_other_through_edits(tmp_path, large_from):
    def history(size):
        large_from(size)
        store = descant.Store(tmp_path / str(size))
        store.load("v", MIXED, profile="skos", accept_violations=True)
        yield everything_shown(store.vocabulary("v"))
        for batch in (EDITS[:3], EDITS[3:]):
            store.edit("v", batch)
            yield everything_shown(store.vocabulary("v"))

    assert list(history(1)) == list(history(100))


def test_an_abridged_concept_keeps_its_arrays_and_counts_what_it_leaves_out(store, large_from):
    large_from(1)
    store.load("v", thesaurus("top parent; a BT parent; b BT parent; c BT parent; d BT parent; e BT parent"))
    store.edit("v", [{"op": "createGroup", "prefLabel": "by size", "superordinate": "parent", "members": ["a", "e"]}])
    concept, left_out = hosting.abridged_concept(store.vocabulary("v"), {"label": "parent"}, (), 1)
    assert (labels(concept.narrower), left_out) == (["a", "b", "e"], 2)

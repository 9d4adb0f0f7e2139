"""What the index works out ahead equals what it would find by looking, through any edits."""

import random
from contextlib import suppress

import pytest

import descant
from descant.thesaurus import families
from support import EX, thesaurus

NAMES = ["oboe", "oboe_d_amore", "bass_oboe", "organ", "orchestra", "bass", "bassoon", "octet", "ocarina", "banjo"]


def some_edit(rng):
    one, other = (f"{EX}{name}" for name in rng.sample(NAMES, 2))
    label = rng.choice(["ob", "Öbo\nbass", 'o ,"depth":0, "replaces":["x"]', "ba oc"]) + str(rng.randrange(99))
    return rng.choice(
        [
            {"op": "setLabel", "uri": one, "prefLabel": label},
            {"op": "addLabel", "uri": one, "text": label},
            {"op": "create", "prefLabel": label, "broader": [one]},
            {"op": "move", "uri": one, "to": [other], "type": "partitive"},
            {"op": "merge", "uri": one, "into": other},
            {"op": "delete", "uri": one},
        ]
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_stored_families_and_prefix_counts_stay_right(store, seed):
    rng = random.Random(seed)
    links = ";".join(f"{name} BT {rng.choice(NAMES[:at])}" for at, name in enumerate(NAMES) if at)
    store.load("v", thesaurus(f"top oboe; {links}", ':organ skos:prefLabel "Orgel"@de .'), profile="skos")
    for _ in range(8):
        with suppress(descant.DescantError):
            store.edit("v", [some_edit(rng)])
        index = store.vocabulary("v")._thesaurus.index
        parents = [uri for uri, entry in index.entries(EX + name for name in NAMES).items() if entry.narrower]
        for languages in (("en",), ("de", "en")):
            assert index.families(parents, languages) == families.from_entries(index.entries, parents, languages)
        for key in ("o", "ob", "obo", "b", "ba", "oc", "z"):
            for deprecated in (False, True):
                found = {match.name.uri for match in index.matches(key, deprecated)}
                assert index.count_matches(key, deprecated) == len(found)
    assert store.vocabulary("v").version > 3


def test_a_label_that_looks_like_the_json_around_it_stays_as_it_is(loaded):
    label = 'a,"depth":0,\n\0"replaces":["b"]'
    text = label.replace('"', '\\"').replace("\n", "\\n").replace("\0", "\\u0000")
    vocabulary = loaded("a", f':b skos:broader :a ; skos:prefLabel "{text}"@en .')
    assert [(c.prefLabel, c.depth, c.replaces) for c in vocabulary.explode("a").concepts] == [
        ("a", 0, []),
        (label, 1, []),
    ]


def test_every_page_of_an_explosion_is_a_slice_of_the_whole(samples):
    media = samples.vocabulary("media")
    whole = media.explode("reed instrument").concepts
    for offset in range(len(whole) + 2):
        for limit in (0, 1, 4):
            page = media.explode("reed instrument", offset=offset, limit=limit)
            assert (page.concepts, page.truncated) == (whole[offset : offset + limit], offset + limit < len(whole))

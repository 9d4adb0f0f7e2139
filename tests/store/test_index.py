"""What the index works out ahead equals what it would find by looking, through any edits."""

import random
from contextlib import suppress

import orjson
import pytest

import descant
from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import literal, plain
from descant.store.index import index_files
from descant.store.index.sqlite_index import SqliteIndex
from descant.thesaurus import families, hierarchy
from descant.thesaurus.graphs import Graphs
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


def tangle(rng):
    """Makes concepts in several namespaces, some with URIs that begin others, linked at random and so with cycles."""
    terms = [f"<{EX}{n}>" for n in range(40)] + ["<http://a.example/é>", "<urn:x:1>", "_:b1", f"<{EX}1/a>"]
    stated = [(term, RDF.type, SKOS.Concept) for term in terms]
    stated += [(term, SKOS.prefLabel, literal(f"name\t{n}\n" + "long " * n, "en")) for n, term in enumerate(terms)]
    stated += [(term, SKOS.broader, rng.choice(terms)) for term in terms[1:] + rng.sample(terms, 4)]
    return Graphs.of(Graph(stated))


@pytest.mark.parametrize("seed", range(4))
def test_nodes_come_back_from_their_blocks_before_and_after_an_edit(tmp_path, seed):
    rng, stem = random.Random(seed), tmp_path / "index"
    first = tangle(rng)
    links = [triple for triple in first.stated if triple[1] == SKOS.broader]
    second = Graphs.of(first.stated.minus(rng.sample(links, 2)).plus([(f"<{EX}0>", SKOS.broader, f"<{EX}new>")]))
    index_files.build(stem, first.nodes(), "en")
    for graphs in (first, second):
        nodes = dict(graphs.nodes())
        if changed := {term: (first.node(term), node) for term, node in nodes.items() if node != first.node(term)}:
            index_files.amend(stem, changed)
        index, uris = SqliteIndex(stem), [*map(plain, nodes), f"{EX}", f"{EX}15x", "zzz", f"{EX}1>\t["]
        assert dict(index.nodes()) == {term: index.node(term) for term in nodes} == nodes
        entries = graphs.entries(uris)
        assert orjson.loads(orjson.dumps(entries, default=list)) == orjson.loads(
            orjson.dumps(index.entries(uris), default=list)
        )
        assert {match.name.uri for match in index.matches("name", False)} == set(entries) - {f"{EX}new"}
        roots = [uri for uri, entry in entries.items() if not entry.broader]
        unreached = entries.keys() - hierarchy.descend(graphs.entries, roots).depths
        assert set(index.roots()) == {*roots, *hierarchy.cycle_entrances(graphs.entries, unreached)}
        assert index.has_uris_under("example.org/1/") and not index.has_uris_under("example.org/39")

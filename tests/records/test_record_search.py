import random
import unicodedata

import pytest

import descant
from descant import InputError, Source
from support import EX, MEDIA, thesaurus
from support.record_examples import SOUND, as_file


def titles(found):
    return [hit.title for hit in found.records]


def counts(found, facet):
    return {each.label: each.count for each in found.facets[facet]}


def test_reed_instrument_finds_the_oboe_sonata_and_says_why(samples):
    (hit,) = samples.search_records("sonata", instrumentation="reed instrument").records
    assert hit.title == "The weir at dusk : sonata for oboe and piano"
    assert [(match.asked, match.label, match.uri) for match in hit.matched] == [
        ("reed instrument", "oboe", f"{MEDIA}oboe")
    ]
    assert samples.search_records(instrumentation="reed instrument", explode=False).total == 0
    assert samples.search_records(instrumentation=f"{MEDIA}reed-instrument").total == 8


def test_facets_combine(samples):
    assert titles(samples.search_records(topic="rivers", form="Songs", language="French")) == ["Le petit quai"]
    assert titles(samples.search_records(instrumentation=["cello", "keyboard instrument"], period="Winter")) == [
        "Winter minuet"
    ]
    assert titles(samples.search_records(place="capital cities")) == ["Le petit quai"]
    assert samples.search_records(place="Indiana", name="example music circle").total == 1
    assert samples.search_records(instrumentation="Piano and Voice").total == 6
    assert samples.search_records(topic="nothing of the kind").total == 0


def test_a_date_range_takes_in_a_decade_that_overlaps_it(samples):
    assert titles(samples.search_records("rag", date="1915-1916")) == ["Streetcar rag"]
    assert titles(samples.search_records(date="-1890", sort="-date")) == ["Winter minuet", "Hymn at lamplighting"]
    assert counts(samples.search_records("rag"), "date") == {"1900-1909": 1, "1910-1919": 1}
    with pytest.raises(InputError, match="range of years"):
        samples.search_records(date="1950-1900")


def test_titles_sort_without_their_non_filing_characters_and_pages_add_up(samples):
    whole = titles(samples.search_records(topic="Rivers", sort="title"))
    assert [title.split()[1] for title in whole] == ["where", "millrace", "petit", "weir"]
    pages = [samples.search_records(topic="Rivers", limit=3, offset=offset) for offset in (0, 3)]
    assert (titles(pages[0]) + titles(pages[1]), [page.truncated for page in pages]) == (whole, [True, False])


def test_a_word_in_the_title_ranks_first(samples):
    assert titles(samples.search_records("waltz")) == ["Lantern waltz", "Accordion postcard"]


def test_cut_facets_say_so(samples):
    found = samples.search_records(facet_limit=4)
    assert len(found.facets["topic"]) == 4 and "topic" in found.facetsTruncated and "name" not in found.facetsTruncated


@pytest.mark.parametrize("records_first", [True, False])
def test_links_by_uri_or_unambiguous_label_whichever_was_loaded_first(store, records_first):
    vocabulary = thesaurus(
        "oboe BT reed; shawm BT reed", ':oboe skos:altLabel "hautbois", "pipe" . :shawm skos:altLabel "pipe" .'
    )
    terms = [{"text": "?", "uri": "http://example.org/oboe"}, "Hautbois", "oboes", "pipe"]
    records = as_file(*({"id": n, "title": n, "instrumentation": term} for n, term in enumerate(terms)))
    steps = [lambda: store.collection("c").import_files(records), lambda: store.load("v", vocabulary, profile="skos")]
    for step in steps if records_first else reversed(steps):
        step()
        store.search_records()
    assert titles(store.search_records(instrumentation="reed")) == ["0", "1", "2"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_totals_and_rolled_up_counts_equal_a_plain_count(store, seed):
    rng = random.Random(seed)
    names = [f"c{n}" for n in range(12)]
    store.load(
        "v", thesaurus("; ".join([*names, *(" BT ".join(rng.sample(names, 2)) for _ in range(14))])), profile="skos"
    )
    under = {name: {c.prefLabel for c in store.vocabulary("v").explode(name).concepts} for name in names}
    records = {}
    for collection in ("one", "two", "one", "one"):
        written = {(collection, rng.randrange(25)): rng.sample(names, rng.randint(0, 4)) for _ in range(15)}
        records |= written
        file = as_file(*({"id": id, "title": "t", "instrumentation": terms} for (_, id), terms in written.items()))
        store.collection(collection).import_files(file)
        for name in names:
            hits = [terms for terms in records.values() if under[name] & set(terms)]
            expected = {other: sum(bool(under[other] & set(terms)) for terms in hits) for other in names}
            found = store.search_records(instrumentation=EX + name, limit=100)
            assert (found.total, counts(found, "instrumentation")) == (
                len(hits),
                {k: n for k, n in expected.items() if n},
            )
            assert all(hit.matched for hit in found.records)
            assert store.search_records(instrumentation=name, explode=False).total == sum(
                name in t for t in records.values()
            )


def suggested(store, *arguments, **options):
    return [(each.text, each.source) for each in store.suggest(*arguments, **options).suggestions]


def test_suggestions_are_used_values_then_the_guidelines_then_vocabularies(samples):
    assert suggested(samples, "formGenre", "o")[:3] == [
        ("Overtures", "used"),
        ("Operas", "guidelines"),
        ("Oratorios", "guidelines"),
    ]
    assert suggested(samples, "instrumentation", "obo") == [("oboe", "used"), ("oboe d'amore", "vocabulary")]
    assert samples.suggest("formGenre", limit=2).truncated
    with pytest.raises(InputError, match="transcribed"):
        samples.suggest("title")


def test_local_subjects_are_suggested_to_their_own_institution(store):
    store.collection("c").put(
        {"id": "AAA-1111", "title": "t", "institution": "Indiana State Library", "localSubject": "Ours"}
    )
    store.collection("c").put(SOUND | {"localSubject": "Others"})
    assert suggested(store, "localSubject", institution="Indiana State Library") == [("Ours", "used")]


@pytest.mark.parametrize("typed", ["Harris, Chas. K.", "Chas. K. Harris", "harris ch", "Haris, Charles K."])
def test_likely_matches_from_a_name_authority_file(store, typed):
    names = ["Harris, Charles K.,$d1867-1930", "Harris, Roy,$d1898-1979"]
    store.load("names", Source("f", "\n".join(f"=LDR  00000nz\n=100  1\\$a{name}\n" for name in names).encode()))
    first = store.suggest("composer", typed).suggestions[0]
    assert (first.text, first.type, first.vocab) == ("Harris, Charles K., 1867-1930", "personal", "names")


@pytest.fixture(scope="module")
def catalogue(corpus, tmp_path_factory):
    with descant.Store(tmp_path_factory.mktemp("catalogue")) as store:
        result = store.collection("vv").import_files(corpus / "van-vactor-mods.xml", accept_violations=True)
        assert (result.created, [(f.rule, f.value) for f in result.findings]) == (475, [("not-repeatable", "title")])
        store.load("lcmpt", corpus / "lcmpt.ttl", profile="lcmpt", accept_violations=True)
        yield store


@pytest.mark.parametrize(
    ("term", "indexed", "exploded"),
    [
        ("reed instrument", 0, 198),
        ("woodwind instrument", 0, 251),
        ("drum", 2, 114),
        ("saxophone", 1, 23),
        ("voice", 31, 102),
    ],
)
def test_real_scores(catalogue, term, indexed, exploded):
    stated = {"instrumentation": term, "collection": "vv", "stated_only": True}
    found = catalogue.search_records(**stated, facet_limit=1000)
    assert found.total == counts(found, "instrumentation")[term] == exploded
    assert catalogue.search_records(**stated, explode=False).total == indexed


@pytest.mark.parametrize("format", ["mods", "csv", "json", "turtle"])
def test_real_scores_come_back_unchanged_from_an_export(catalogue, format):
    scores = catalogue.collection("vv")
    assert scores.import_files(Source("export", scores.export(format)), dry_run=True).unchanged == 475


def test_real_marc(catalogue, corpus):
    jazz = catalogue.collection("jazz")
    assert jazz.import_files(corpus / "jazz.mrc").created == 1000
    assert jazz.get("(Sirsi) a272184")["title"]["text"].startswith("Le théâtre de Pagnol : personnages et thèmes")
    exported = jazz.export().decode()
    assert unicodedata.is_normalized("NFC", exported) and "\ufffd" not in exported
    catalogue.collection("marc382").import_files(corpus / "medium-382-marc.xml")
    assert catalogue.search_records(instrumentation="keyboard instrument", collection="marc382").total > 0


def test_a_statement_of_instrumentation_counts_towards_each_medium_that_it_names(store, loaded):
    loaded("top wind; oboe BT wind; top piano; top voice", profile="lcmpt")
    statements = {"a": "Oboes (2)", "b": "Oboe and piano music", "c": "2 oboes, kazoo"}
    records = [{"id": title, "title": title, "instrumentation": text} for title, text in statements.items()]
    store.collection("c").import_files(as_file(*records, SOUND | {"title": "d", "scoring": "Piano, Voice and Chords"}))
    found = store.search_records(instrumentation="wind")
    assert {hit.title: hit.matched[0].label for hit in found.records} == statements
    assert titles(store.search_records(instrumentation="piano", explode=False)) == ["b", "d"]
    assert counts(store.search_records(), "instrumentation") == {
        "wind": 3,
        "oboe": 3,
        "piano": 2,
        "voice": 1,
        "Oboe and piano music": 1,
        "2 oboes, kazoo": 1,
        "Piano, Voice and Chords": 1,
    }
    with pytest.raises(descant.ConflictError, match="indexes 1 record"):
        store.edit("v", [{"op": "delete", "uri": "voice"}])

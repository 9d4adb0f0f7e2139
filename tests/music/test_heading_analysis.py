import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError
from descant.api.headings import analyse_heading, build_heading
from descant.music.headings import forms
from support import MEDIA, examples, turtle

NEED_RECORDS = {
    "1.a.(1)": "Drum set music; Plucked instrument music; Violin music; Bassoon music; Horn music",
    "1.a.(2)": "Band music; Choruses, Sacred; Clarinet choir music; Instrumental ensembles; Nonets; Orchestral music; "
    "String quartets; Vocal trios; Chamber orchestra music; String orchestra music; Sacred vocal duets; Brass trios",
    "1.a.(3)": "Blues (Music); Carnatic music; Foxtrots; Jazz; Oratorios; Alternative rock music; Gospel music; "
    "Ragtime music; Rock music; Sacred songs; Part songs, Sacred; Hulas (Music); Waltzes; Canons, fugues, etc.; "
    "Psalms (Music); Te Deum laudamus (Music); Toccatas; Canzonets (Part songs); Revolutionary ballads and songs",
    "1.b.(1)": "Trumpet music (Jazz); Piano music (Ragtime); Bass guitar music (Rock); Guitar music (Slack key)",
    "1.b.(2)": "Duets (Unspecified instrument and synthesizer); Piano music (Pianos (2)); Violin and piano music; "
    "Horn and organ music; Tar (Lute) and zarb music; Flute and guiro music",
    "1.b.(3)": "Buddhist hymns, Japanese; Folk songs, Norwegian; Children's songs, Papiamentu; Songs, Provençal; "
    "Part songs, Italian",
    "1.c.(2)": "Incidental music, Arranged; Motion picture music, Arranged; Oratorios, Arranged",
    "1.c.(4)": "Recorded accompaniments (Flute); Recorded accompaniments (High voice)",
}
PATTERNS = {
    "2.a.(1)": "Woodwind quartets (Bassoon, clarinet, English horn, oboe); Vocal duets with piano",
    "2.a.(2)": "Concertos (Oboe and harp); Sonatas (Horn and organ); Concertos (Piano, 4 hands, with band)",
    "2.a.(3)": "Songs (High voice); Choruses, Sacred (Men's voices, 4 parts), Unaccompanied",
    "2.a.(4)": "Piano, flute, violin with instrumental ensemble; Piano with chamber orchestra; "
    "Violin and piano with string orchestra; Clarinet, flute, violin, cello with chamber orchestra; "
    "Songs (High voice) with piano; String quartet with instrumental ensemble; Choruses, Secular, with band",
    "2.b": "Concertos (Violin)--Solo with piano; Operas--Vocal scores with piano; Piano music (Pianos (2))--Scores; "
    "Symphonies--2-piano scores; Wind quintets (Bassoon, clarinet, flute, horn, oboe)--Scores and parts",
    "2.c": "Wind nonets (Bassoons (3), clarinets (2), horns (2), oboes (2)); Trumpet with instrumental ensemble",
    "2.d": "Concertos (Tar (Lute))",
    "2.e": "Electric guitar--Methods (Alternative rock)",
}
EXAMPLES = [
    (text, verdict, f"H 250 {rule}")
    for verdict, table in (("needs-record", NEED_RECORDS), ("pattern", PATTERNS))
    for rule, texts in table.items()
    for text in texts.split("; ")
]


def rebuilt(found):
    def given(media):
        return [{"term": m.term, "count": m.count, "hands": m.hands, "parts": m.parts} for m in reversed(media)]

    return build_heading(
        **{name: getattr(found, name) for name in ("form", "unaccompanied", "style", "language", "arranged")},
        instrument=found.instrument,
        media=[] if found.instrument else given(found.media),
        accompaniment=given(found.accompaniment),
        subdivisions=[part.text for part in found.subdivisions],
    )


@pytest.mark.parametrize(("text", "verdict", "rule"), EXAMPLES)
def test_each_example_is_judged_by_its_rule_and_rebuilt_from_its_parts(text, verdict, rule):
    found = analyse_heading(text)
    assert (found.verdict, found.heading) == (verdict, text)
    assert rule in found.rules
    assert (rebuilt(found).heading, rebuilt(found).verdict) == (text, verdict)


@pytest.mark.parametrize("form", forms.INSTRUMENTAL)
def test_every_listed_form_takes_a_medium(form):
    assert [analyse_heading(text).verdict for text in (form, f"{form} (Organ)")] == ["needs-record", "pattern"]


@pytest.mark.parametrize("form", forms.VOCAL)
def test_every_vocal_form_takes_a_voice_and_an_accompaniment(form):
    found = analyse_heading(f"{form} (Low voice) with harp")
    assert (found.verdict, found.form, found.accompaniment[0].term) == ("pattern", form, "harp")


@pytest.mark.parametrize("form", forms.TAKE_LANGUAGE)
def test_every_listed_heading_takes_a_language(form):
    found = analyse_heading(f"{form}, Tamil")
    assert (found.verdict, found.form, found.language) == ("needs-record", form, "Tamil")


@pytest.mark.parametrize("ending", ["--Scores", " -- scores.", " $v Scores.", "‡vScores"])
@pytest.mark.parametrize("start", ["", "650 #0 $a ", "=650  \\0$a"])
def test_the_parts_however_the_heading_is_typed(start, ending):
    found = analyse_heading(f"{start}Suites (Oboes (2), violoncello with band), Arranged{ending}")
    assert found.heading == "Suites (Oboes (2), cello with band), Arranged--Scores"
    assert [(m.term, m.count, m.uri) for m in found.media] == [
        ("oboe", 2, f"{MEDIA}oboe"),
        ("cello", 1, f"{MEDIA}cello"),
    ]
    assert (found.form, found.accompaniment[0].uri, found.arranged) == ("Suites", f"{MEDIA}band", True)
    assert (found.verdict, found.format) == ("pattern", ["Scores"])


@pytest.mark.parametrize(
    ("text", "says", "instead"),
    [
        ("Sonatas (Piano and violin)", "order", ["Sonatas (Violin and piano)"]),
        ("Trios (Flute, cello, piano)", "order", ["Trios (Piano, flute, cello)"]),
        ("Piano and violin music", "order", ["Violin and piano music"]),
        ("Sonatas (Violin, piano)", "differently", ["Sonatas (Violin and piano)"]),
        ("Sonatas (Violin & piano)", "differently", ["Sonatas (Violin and piano)"]),
        ("Sonatas (Violin (2))", "differently", ["Sonatas (Violins (2))"]),
        ("Sonatas (Flute and flute)", "once", ["Sonatas (Flutes (2))"]),
        ("Concertos (Violin with orchestra)", "differently", ["Concertos (Violin)"]),
        ("Violin with piano", "Only an ensemble", ["Violin and piano music"]),
        ("Trios (Piano, flute, oboe, cello)", "3 performers", []),
        ("Brass trios (Flute, horn, tuba)", "brass", ["Wind trios (Flute, horn, tuba)"]),
        ("Sacred songs, Provençal", "no language", ["Sacred songs", "Songs, Provençal"]),
        ("Part songs, Sacred, Italian", "no language", ["Part songs, Sacred", "Part songs, Italian"]),
        ("Sonatas, German", "language", []),
        ("Norwegian folk songs", "comma", ["Folk songs, Norwegian"]),
        ("Waltzes (Orchestra)", "no medium", ["Waltzes", "Orchestral music"]),
        ("Hulas (Music) (Guitar)", "no medium", ["Hulas (Music)", "Guitar music"]),
        ("Sonatas (Horn (Musical instrument) and organ)", "qualifier", ["Sonatas (Horn and organ)"]),
        ("Violin and piano music (Jazz)", "single instrument", []),
        ("Operas (Piano)", "not among", []),
        ("Songs (Piano)", "voices", []),
        ("Violin--Scores", "under the music", ["Violin music--Scores"]),
        ("Guitar music--Methods (Rock)", "under an instrument", []),
        ("Sonatas (Violin", "parentheses", []),
        ("Sonatas ()", "missing", []),
        ("Sonatas (Flutes (0))", "number", []),
    ],
)
def test_an_invalid_heading_has_its_reason_and_its_remedy(text, says, instead):
    found = analyse_heading(text)
    assert (found.verdict, list(filter(None, [found.heading, *found.also]))) == ("invalid", instead)
    assert says in found.reason


@pytest.mark.parametrize(
    "text", ["Tacos", "Birds in music", "Jigs (Fishing lures)", "Hula (Dance)", "Cooking with tea", "Drum--Diseases"]
)
def test_what_is_not_music(text):
    assert analyse_heading(text).verdict == "not-music"


def test_a_term_that_only_the_cataloguer_or_the_vocabulary_knows(samples):
    assert analyse_heading("Honkyoku").verdict == "not-music"
    assert analyse_heading("Honkyoku", kind="type").rules == ["H 250 1.a.(3)"]
    assert analyse_heading("Psalms (Music)", kind="sacred-text").rules == ["H 250 1.a.(4)"]
    assert analyse_heading("Honkyoku", store=samples).verdict == "established"


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        ("violin music", "Violin music"),
        ("Violoncello music", "Cello music"),
        ("Piano and violin music", "Violin and piano music"),
        ("String quartet", "String quartets"),
        ("Instrumental ensemble", "Instrumental ensembles"),
        ("Piano duets", "Piano music (Pianos (2))"),
        ("Norwegian folk songs", "Folk songs, Norwegian"),
        ("Guiro (Rattle)", "Atcheré"),
        ("Horn (Musical instrument)", "Horn (Musical instrument)"),
        ("Tar (Lute)", "Tar (Lute)"),
        ("Guiro", "Guiro"),
    ],
)
def test_established_headings_and_their_variants(samples, text, heading):
    found = analyse_heading(text, store=samples)
    assert (found.verdict, found.heading, found.concept.vocab) == ("established", heading, "subjects")


def test_components_are_checked_only_as_far_as_lcsh_is_loaded(samples):
    alone, loaded = (analyse_heading("Tuba with chamber orchestra", store=store) for store in (None, samples))
    assert alone.verdict == loaded.verdict == "pattern"
    assert [c.status for c in alone.components] == ["unchecked", "unchecked"]
    assert "No LCSH is loaded" in alone.notes[0]
    statuses = {c.heading: c.status for c in loaded.components}
    assert statuses == {"Tuba music": "not-found", "Chamber orchestra music": "established"}
    methods = analyse_heading("Electric guitar $v Methods (Alternative rock)", store=samples)
    assert [c.heading for c in methods.components if c.uri] == ["Electric guitar", "Alternative rock music"]


def test_what_is_left_to_the_cataloguer_is_asked(samples):
    assert "Tar (Lute)" in analyse_heading("Tar and zarb music", store=samples).questions[0]
    unknown = analyse_heading("Trios (Zoomophone, piano, flute)")
    assert (unknown.verdict, unknown.heading, unknown.media[0].uri) == ("pattern", unknown.text, None)
    assert "kept as given" in unknown.notes[0]
    assert "Is the order right?" in unknown.questions[1]
    assert "piano trio" in analyse_heading("Trios (Piano, violin, cello)").questions[0]
    assert "high, medium or low" in analyse_heading("Songs (Baritone) with piano").questions[0]
    assert "How many violins" in analyse_heading("Sonatas (Violins and piano)").questions[0]
    assert "a place" in analyse_heading("Sonatas--Atlantis").questions[0]


def test_lcsh_is_known_by_its_uris_and_its_other_subjects_are_not_music(store):
    lcsh = "http://id.loc.gov/authorities/subjects/"
    records = f"""<{lcsh}1> a skos:Concept ; skos:prefLabel "Tacos"@en .
        <{lcsh}2> a skos:Concept ; skos:prefLabel "Jazz"@en ; d:subdividedGeographically false .
        <{lcsh}3> a skos:Concept ; skos:prefLabel "Oratorios"@en ; owl:deprecated true ."""
    store.load("lcsh", turtle(records))
    verdicts = [analyse_heading(text, store=store).verdict for text in ("Tacos", "Jazz", "Oratorios")]
    assert verdicts == ["not-music", "established", "needs-record"]
    assert "008/06" in analyse_heading("Jazz $z Poland", store=store).notes[0]


@pytest.mark.parametrize(("text", "says"), [(" ", "empty"), ("a" * 1001, "at most"), ("Jazz\x00", r"U\+0000")])
def test_unusable_text(text, says):
    with pytest.raises(InputError, match=says):
        analyse_heading(text)


@pytest.mark.parametrize(
    "text",
    [
        "650 _0 |a Sonatas (Violin and piano) |v Scores.",
        "Sonatas (Violin and piano) ǂv Scores. ǂ0 http://id.loc.gov/x",
        "Sonatas (Violin and piano) – Scores",
        "SONATAS (VIOLIN AND PIANO)--Scores",
    ],
)
def test_a_heading_as_catalogues_display_it(text):
    found = analyse_heading(text)
    assert (found.verdict, found.heading) == ("pattern", "Sonatas (Violin and piano)--Scores")


def test_an_unusual_partner_in_the_other_order_brings_a_question():
    found = analyse_heading("Accordion and guitar music")
    assert (found.verdict, found.heading) == ("needs-record", "Accordion and guitar music")
    assert any("Is the order right?" in question for question in found.questions)


TOKENS = [
    *["Sonatas", "Trios", "Duets", "Songs", "Waltzes", "Recorded accompaniments", "Piano", "violins", "band", "Jazz"],
    *["High voice", "percussion", " music", " and ", " with ", ", ", " (", "(", ")", " (2)", "4 hands", " ensembles"],
    *[", Arranged", ", Unaccompanied", "--", " $v ", "Scores", " (Music)", " (Musical instrument)", "ß", "İ", "²", " "],
]


@examples(1500)
@given(st.lists(st.sampled_from(TOKENS), min_size=1, max_size=9).map("".join).filter(str.strip))
def test_any_text_gets_a_verdict_and_an_accepted_heading_stays_accepted(text):
    found = analyse_heading(text)
    assert found.reason
    if found.verdict in ("pattern", "needs-record"):
        again = analyse_heading(found.heading)
        assert (again.verdict, again.heading) == (found.verdict, found.heading)


INSTRUMENTS = ["piano", "organ", "English horn", "oboe d'amore", "tuba", "harp", "marimba", "zarb", "viola", "cello"]


@given(
    st.sampled_from([None, "Suites", "Canons, fugues, etc."]),
    st.dictionaries(st.sampled_from(INSTRUMENTS), st.integers(1, 2), min_size=1, max_size=4),
    st.sampled_from([[], ["band"], ["string orchestra"]]),
    st.booleans(),
)
def test_a_built_heading_parses_back_to_its_parts(form, counts, accompaniment, arranged):
    media = [{"term": term, "count": count} for term, count in counts.items()]
    built = build_heading(form=form, media=media, accompaniment=accompaniment, arranged=arranged)
    found = analyse_heading(built.heading)
    assert {m.term: m.count for m in found.media} == counts
    assert ([m.term for m in found.accompaniment], found.arranged) == (accompaniment, arranged)
    assert (found.verdict, found.form) == (built.verdict, built.form)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        *((text, "needs-record") for text in ("Song cycles", "Gregorian chants", "Chorales", "Lullabies", "Fados")),
        *((text, "needs-record") for text in ("Madrigals, Italian", "Operas, Chinese", "War songs, American")),
        *((text, "pattern") for text in ("Insects $v Songs and music", "Kurds--Music", "Honkyoku--Scores")),
        ("650 _0 Sonatas (Oboe and piano) ǂv Scores.", "pattern"),
        ("650 0 $$aSonatas (Oboe and piano)$$vScores.$$0http://example.org/LC|sh1", "pattern"),
        ("Sonatas (Oboe and piano) $= ^A123", "pattern"),
        *((text, "not-music") for text in ("Television soap operas", "Telephone calls", "Trucks--Parts")),
        *((text, "not-music") for text in ("Academy of Music (Lynchburg, Va.)", "Jazz musicians", "Inventions")),
    ],
)
def test_music_is_told_from_other_subjects(text, verdict):
    assert analyse_heading(text).verdict == verdict


@pytest.mark.parametrize(
    ("text", "media"),
    [
        ("String quartets", {"violin": 2, "viola": 1, "cello": 1}),
        ("Piano trios, Arranged--Scores", {"piano": 1, "violin": 1, "cello": 1}),
        ("Suites (String trio)", {"violin": 1, "viola": 1, "cello": 1}),
    ],
)
def test_a_standard_combination_gives_its_instruments(text, media):
    found = analyse_heading(text)
    assert {m.term: m.count for m in found.media if m.uri} == media
    assert (found.heading, rebuilt(found).heading, found.questions) == (text, text, [])


def test_a_medium_is_found_without_the_thesauruss_qualifier(store):
    labels = {"nay": "nāy (flute)", "drum": "tar (drum)", "lute": "tar (lute)"}
    store.load(
        "v", turtle("".join(f':{id} a skos:Concept ; skos:prefLabel "{text}"@en .' for id, text in labels.items()))
    )
    found = analyse_heading("Nāy and tar music", store=store, media_vocab="v")
    assert [(m.term, m.prefLabel) for m in found.media] == [("nāy", "nāy (flute)"), ("tar", None)]
    assert "Which is meant by 'tar': tar (drum) or tar (lute)?" in found.questions

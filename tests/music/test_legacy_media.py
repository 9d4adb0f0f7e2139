"""Which media older MARC fields give, and when they are certain enough for a 382."""

import runpy

import pytest

import descant
from descant import Source
from descant.music.legacy.terms import LCMPT_TERMS
from support import ROOT

CASES = ROOT / "tests" / "fixtures" / "cases" / "records"
READ = ("001", "006", "048", "130", "240", "243", "245", "650", "655", "730")


def record(*fields, kind="c"):
    return f"=LDR  00000n{kind}m a2200000 a 4500\n=001  r\n=245  00$aA\n" + "".join(f"={each}\n" for each in fields)


def derived(*fields, kind="c", store=None):
    """Returns the subfields of each 382 without its $2, and the reasons for a cataloguer."""
    report = descant.derive_media(Source("a.mrk", record(*fields, kind=kind).encode()), store=store).report
    added = [each.field.removeprefix("382 01 ").removesuffix(" $2 lcmpt") for each in report.added]
    return added, " ".join(each.reason for each in report.questions)


QUARTET = "$a violin $n 2 $a viola $n 1 $a cello $n 1 $s 4"
OBOE_AND_PIANO = "$a oboe $n 1 $a piano $n 1 $s 2"
OBOE_OR_FLUTE = "$a oboe $n 1 $p flute $n 1 $a piano $n 1 $s 2"
PIANO_CONCERTO = "$b piano $n 1 $a orchestra $e 1 $r 1 $t 1"
CERTAIN = {
    r"650  \0$aSonatas (Oboe and piano)$vScores and parts.": OBOE_AND_PIANO,
    r"650  \0$aOboe and piano music, Arranged.": OBOE_AND_PIANO,
    r"650  \7$aOboe and piano music.$2lcsh": OBOE_AND_PIANO,
    r"650  \0$aString quartets.": QUARTET,
    r"650  \0$aString quartets (Violins (4))": "$a violin $n 4 $s 4",
    r"650  \0$aPiano trios$vParts.": "$a piano $n 1 $a violin $n 1 $a cello $n 1 $s 3",
    r"650  \0$aSuites (String quartet)": QUARTET,
    r"650  \0$aConcertos (Piano)": PIANO_CONCERTO,
    r"650  \0$aPiano with orchestra.": PIANO_CONCERTO,
    r"650  \0$aConcertos (Band)": "$a band $e 1 $t 1",
    r"650  \0$aConcertos (Violoncello)$vSolo with piano.": "$b cello $n 1 $a piano $n 1 $s 2",
    r"650  \0$aConcertos (Piano)$v2-piano scores.": "$b piano $n 1 $a piano $n 1 $s 2",
    r"650  \0$aConcertos (Percussion)": "$b percussion $a orchestra $e 1 $t 1",
    r"650  \0$aSymphonies.": "$a orchestra $e 1 $t 1",
    r"650  \0$aSymphonies (Organ)": "$a organ $n 1 $s 1",
    r"650  \0$aString-orchestra music.": "$a string orchestra $e 1 $t 1",
    r"650  \0$aPiano music (Jazz)": "$a piano $n 1 $s 1",
    r"650  \0$aPiano music (Pianos (2), 8 hands)": "$a piano $n 4 $v 2 pianos, 8 hands $s 4",
    r"650  \0$aQuartets (Organ, percussion)": "$a organ $n 1 $a percussion $n 3 $s 4",
    r"650  \0$aSonatas (Flute and continuo)": "$a flute $n 1 $a continuo",
    r"650  \0$aSonatas (Baritone and piano)": "$a baritone horn $n 1 $a piano $n 1 $s 2",
    r"650  \0$aSongs (High voice) with oboe.": "$a high voice $n 1 $a oboe $n 1 $s 2",
    r"650  \0$aSongs with orchestra.": "$b singer $n 1 $a orchestra $e 1 $r 1 $t 1",
    r"650  \0$aVocal duets with piano.": "$a singer $n 2 $a piano $n 1 $s 3",
    r"650  \0$aChoruses, Sacred (Mixed voices, 4 parts) with organ.": "$a mixed chorus $e 1 $a organ $n 1 $r 1 $t 1",
    r"650  \0$aChoruses, Secular (Men's voices), Unaccompanied.": "$a men's chorus $e 1 $t 1",
    r"650  \0$aTuba$vStudies and exercises.": "$a tuba $n 1 $s 1",
    "240  10$aSonatas,$moboe, piano,$nop. 166": OBOE_AND_PIANO,
    "240  10$aSonatas,$mclarinet in A, piano": "$a clarinet $n 1 $a piano $n 1 $s 2",
    r"650  \0$aNocturnes (Oboe and piano)": OBOE_AND_PIANO,
    "240  10$aQuartets,$mstrings,$nno. 2": QUARTET,
    "240  10$aQuartets,$mviolins, viola, violoncello": QUARTET,
    "240  10$aQuartets,$mviolins (2), viola, cello": QUARTET,
    "240  10$aPieces,$mpiano, 4 hands": "$a piano $n 2 $v piano, 4 hands $s 2",
    "240  10$aSongs,$mguitar acc.": "$a singer $n 1 $a guitar $n 1 $s 2",
    "240  10$aDuets,$msoprano, alto, piano acc.": "$a soprano voice $n 1 $a alto voice $n 1 $a piano $n 1 $s 3",
    "700  12$aDoe, Jane.$tConcertos,$mpiano, orchestra.": PIANO_CONCERTO,
    r"650  \0$aViolin music (2 violins)": "$a violin $n 2 $s 2",
    r"650  \0$aOvertures arranged for band.": "$a band $e 1 $t 1",
    r"650  \0$aMonologues with music (Orchestra)": "$b speaker $n 1 $a orchestra $e 1 $r 1 $t 1",
    r"650  \0$aSongs (High or low voice) with piano.": "$a high voice $n 1 $p low voice $n 1 $a piano $n 1 $s 2",
    r"650  \0$aSonatas (Oboe or flute and piano)": OBOE_OR_FLUTE,
    "240  10$aSonatas,$moboe (or flute), piano": OBOE_OR_FLUTE,
    "240  10$aSonata,$moboe & piano": OBOE_AND_PIANO,
    "240  10$aSonata,$moboe and piano": OBOE_AND_PIANO,
    r"048  \\$awb01$aka01": OBOE_AND_PIANO,
    r"048  \\$bka01$aoa": PIANO_CONCERTO,
    r"048  \\$aca04$akb01": "$a mixed chorus $e 1 $a organ $n 1 $r 1 $t 1",
    r"048  \7$awob01$akpf01$2iamlmp": OBOE_AND_PIANO,
}
IN_DOUBT = {
    r"650  \0$aInstrumental ensembles.": "which instruments",
    r"650  \0$aWind quintets.": "which instruments",
    r"650  \0$aTrios (Piano, flute)": "for 3 performers",
    r"650  \0$aSongs (High voice)": "whether the voices are accompanied",
    r"650  \0$aOperas$vVocal scores with piano.": "only the accompaniment",
    r"650  \0$aSymphonies$vPiano scores.": "reduction",
    r"650  \0$aSonatas (Zorblat and piano)": '"zorblat" is not a term',
    r"650  \0$aSonatas (Oboe and piano": "cannot be read",
    r"650  \0$aSaxophone with jazz ensemble.": '"jazz ensemble"',
    r"650  \0$aGuitar music$vScores and parts.": "has parts",
    r"650  \0$aRecorded accompaniments (Oboe)": "leaves out",
    r"650  \4$aOboe and piano music.": "not coded as LCSH",
    r"650  \6$aSonates (Hautbois et piano)": "No subject heading",
    r"650  \0$aPiano$xInstruction and study.": "No subject heading",
    r"650  \0$aPiano music$xHistory and criticism.": "No subject heading",
    r"650  \0$aStatistical ensembles.": "No subject heading",
    r"650  \0$aSongs with piano$vInstrumental settings.": "No subject heading",
    "240  10$aSonatas,$moboe, piano;$oarranged": "original medium",
    "240  10$aSonatas,$mbass, piano": "a voice or an instrument",
    "240  10$aDuets,$mflutes (2) or violins (2)": "a choice",
    r"650  \0$aSymphonies$vExcerpts, Arranged.": "does not say for what",
    r"650  \0$aCanons, fugues, etc. (Voices)": "how many",
    r"650  \0$aPiano music (Two players)": "not a known style",
    r"650  \0$aHandbell music.": "not all who perform",
    "240  10$aSymphonies,$mvioloncello": "an orchestra too",
    r"650  \0$aBass with band.": "a voice or an instrument",
    "240  10$aConcertos,$mpiano": "accompaniment of the concerto",
    "240  10$aSextets,$mstrings": "which instruments",
    "240  10$aMadrigals,$mvoices (4-6)": "soloists or a chorus",
    "240  10$aSonatas,$mviolins, piano": "how many",
    "700  1\\$aDoe, Jane.$tSonatas,$moboe, piano.": "contains this work",
    "700  1\\$iBased on (work):$aDoe, Jane.$tSonatas,$moboe, piano.": "No subject heading",
    r"048  \\$awz01$aka01": "only the family",
    r"048  \\$aqq01$aka01": "not a MARC code",
    r"048  \\$awa$aka01": "how many",
    r"048  \7$awb01$2local": "does not know",
}


@pytest.mark.parametrize("field", CERTAIN)
def test_a_certain_medium_becomes_a_382(field):
    assert derived(field) == ([CERTAIN[field]], "")


@pytest.mark.parametrize("field", IN_DOUBT)
def test_any_other_is_left_with_the_reason(field):
    added, reasons = derived(field)
    assert added == [] and IN_DOUBT[field] in reasons


def test_fields_that_agree_give_one_382():
    fields = (r"048  \\$bka01$aob", "240  10$aConcertos,$mpiano", r"650  \0$aConcertos (Piano)")
    assert derived(*fields) == ([PIANO_CONCERTO], "")


def test_one_field_settles_what_another_leaves_open():
    added, reasons = derived(r"048  \\$awa02$awb01", r"650  \0$aWoodwind trios.")
    assert (added, reasons) == (["$a flute $n 2 $a oboe $n 1 $s 3"], "")


@pytest.mark.parametrize("other", [r"048  \\$awc01$aka01", r"048  \\$awb02$aka01", r"650  \0$aElectronic music."])
def test_fields_that_disagree_about_one_work_give_none(other):
    added, reasons = derived(other, r"650  \0$aSonatas (Oboe and piano)")
    assert added == [] and "does not agree" in reasons


def test_each_work_of_a_recording_has_its_own_382():
    fields = (r"650  \0$aSonatas (Oboe and piano)", r"650  \0$aConcertos (Piano)", r"650  \0$aWind octets.")
    added, reasons = derived(*fields, "700  12$aDoe, Jane.$tQuartets,$mstrings.", kind="j")
    assert added == [OBOE_AND_PIANO, PIANO_CONCERTO, QUARTET] and "Wind octets" in reasons


def test_codes_that_no_heading_bears_out_are_left_for_a_cataloguer():
    codes = (r"048  \\$awb01$ake", r"048  \\$awb01$akc01$asc01")
    added, reasons = derived(*codes, r"650  \0$aSonatas (Oboe and continuo)")
    assert added == ["$a oboe $n 1 $a continuo"] and "does not agree" in reasons


def test_a_code_is_not_trusted_where_a_heading_is_more_exact():
    assert derived(r"048  \\$bbd01$awa01$aka01", r"650  \0$aBass trombone with instrumental ensemble.")[0] == []


def test_a_form_without_a_medium_is_listed_only_if_it_may_be_another_work():
    fields = (r"650  \0$aBallets.", r"650  \0$aOrchestral music.")
    assert derived(*fields) == (["$a orchestra $e 1 $t 1"], "")
    assert derived(*fields, kind="j") == (["$a orchestra $e 1 $t 1"], "The heading gives no medium.")


def test_a_jazz_soloist_on_a_recording_may_not_be_alone():
    assert derived(r"650  \0$aPiano music (Jazz)", kind="j")[0] == []


@pytest.mark.parametrize(
    ("heading", "note", "reason"),
    [
        (
            "Choruses, Sacred (Mixed voices) with orchestra.",
            "500  \\\\$aFor soloists, chorus and orchestra.",
            "soloists",
        ),
        ("Violin$vStudies and exercises.", "500  \\\\$aWith accompaniment of a 2nd violin.", "one performer"),
        ("Guitar music.", "511  0\\$aViola Doe, guitar ; John Roe, flute.", "include flute"),
    ],
)
def test_a_note_can_show_that_a_heading_leaves_someone_out(heading, note, reason):
    added, reasons = derived(rf"650  \0$a{heading}", note)
    assert added == [] and reason in reasons
    assert derived(rf"650  \0$a{heading}", "511  0\\$aViola Doe ; unaccompanied.")[0]


def test_a_title_may_keep_a_medium_on_which_the_work_is_not_played():
    added, reasons = derived("240  10$aSuites,$mharpsichord", r"650  \0$aSuites (Piano)", kind="j")
    assert added == ["$a piano $n 1 $s 1"] and "does not agree" in reasons


@pytest.mark.parametrize(
    ("heading", "other", "expected"),
    [
        ("Songs with piano.", r"048  \\$avh01$aka01", "$a high voice $n 1 $a piano $n 1 $s 2"),
        ("Sonatas (Oboe and piano)", "240  10$aSonatas,$moboe or flute, piano", OBOE_OR_FLUTE),
        ("Symphonies.", "240  10$aSymphonies,$mstring orchestra", "$a string orchestra $e 1 $t 1"),
        ("Symphonies.", r"650  \0$aPiano with orchestra.", PIANO_CONCERTO),
        ("Concerti grossi.", "240  10$aConcerti grossi,$mpiano, orchestra", PIANO_CONCERTO),
    ],
)
def test_one_work_gets_its_most_exact_medium(lcmpt, heading, other, expected):
    assert derived(rf"650  \0$a{heading}", other, store=lcmpt) == ([expected], "")


def test_questions_stay_open_until_a_cataloguer_writes_a_382():
    text = record(r"650  \0$aOboe music.", r"650  \0$aWind octets.", kind="j")
    first = descant.derive_media(Source("a.mrk", text.encode()))
    second = descant.derive_media(Source("a.mrk", first.content)).report
    assert second.questions == first.report.questions != [] and (second.stated, second.added) == (1, [])
    answered = Source("a.mrk", first.content + b"=382  01$aoboe$n8\n")
    assert descant.derive_media(answered).report.questions == []


def test_an_import_says_when_it_derives_without_lcmpt(store):
    def warns(*fields, kind):
        result = store.collection("c").import_files(Source("a.mrk", record(*fields, kind=kind).encode()), dry_run=True)
        return any("LCMPT is not loaded" in notice for notice in result.notices)

    assert warns(r"650  \0$aSheng music.", kind="c") and not warns(r"650  \0$aGardens.", kind="a")


def test_a_book_is_about_its_media():
    assert derived(r"650  \0$aPiano music.", "240  10$aSonatas,$mpiano", kind="a") == ([], "")
    assert "not coded as a score" in derived(r"650  \0$aPiano music$vScores.", kind="a")[1]


def test_fast_counts_only_where_there_is_no_lcsh():
    fast = r"650  \7$aPiano music.$2fast"
    assert "not coded as LCSH" in derived(fast)[1]
    assert "No subject heading" in derived(r"650  \0$aPiano music$xAnalysis, appreciation.", fast)[1]


def test_without_lcmpt_only_its_known_terms_are_credited_to_it():
    source = Source("a.mrk", record(r"650  \0$aOboe music.", r"650  \0$aAtcheré music.").encode())
    report = descant.derive_media(source).report
    assert [each.field.endswith("$2 lcmpt") for each in report.added] == [True, False]
    assert "LCMPT is not loaded" in report.notices[0]


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    mods = """<modsCollection>
    <mods><identifier>mods</identifier><titleInfo><title>A</title></titleInfo>
      <subject authority="lcsh"><topic>Songs with harp</topic><genre>Scores</genre></subject></mods>
    <mods><identifier>fast</identifier><titleInfo><title>A</title></titleInfo><typeOfResource>text</typeOfResource>
      <genre>sheet music</genre><subject authority="fast"><topic>Harp music</topic></subject></mods>
    <mods><identifier>book</identifier><titleInfo><title>A</title></titleInfo><typeOfResource>text</typeOfResource>
      <subject authority="lcsh"><topic>Harp music</topic></subject></mods></modsCollection>"""
    table = "id,title,LCSH\ntable,A,Harp music--Scores\nabout,A,Harp--Construction\nmany,A,Tuba ensembles\n"
    with descant.Store(tmp_path_factory.mktemp("legacy")) as store:
        sources = (CASES / "medium.mrk", Source("a.xml", mods.encode()), Source("a.csv", table.encode()))
        store.collection("c").import_files(*sources)
        store.load("media", ROOT / "data" / "media.ttl", profile="lcmpt")
        yield store


def sources_of(store, term, **options):
    return {hit.id: hit.matched[0].derivedFrom for hit in store.search_records(instrumentation=term, **options).records}


def test_a_search_finds_derived_terms_and_names_their_fields(imported):
    assert sources_of(imported, "woodwind instrument") == {
        "only650": "650 Sonatas (Oboe and piano)--Scores and parts",
        "only240": "240 Sonatas, oboe, piano",
        "only048": "048 $a wb01 $a ka01",
        "only382": None,
        "songwith": "650 Songs (High voice) with oboe",
        "analytic": "700 Sonatas, oboe, piano",
    }
    assert list(sources_of(imported, "woodwind instrument", stated_only=True)) == ["only382"]


def test_headings_in_mods_and_tables_give_terms_too(imported):
    assert sources_of(imported, "harp") == {
        "mods": "LCSH Songs with harp--Scores",
        "fast": "LCSH Harp music",
        "table": "LCSH Harp music--Scores",
    }


def test_an_ensemble_of_one_instrument_is_found_under_it(imported):
    assert list(sources_of(imported, "brass instrument")) == ["many"]


def test_derived_terms_stay_derived_through_mods(imported):
    exported = imported.collection("c").export("mods")
    assert imported.collection("c").import_files(Source("c.xml", exported)).written is False


@pytest.fixture(scope="module")
def lcmpt(corpus, tmp_path_factory):
    with descant.Store(tmp_path_factory.mktemp("lcmpt")) as store:
        store.load("lcmpt", corpus / "lcmpt.ttl", accept_violations=True)
        yield store


def test_the_built_in_terms_are_those_of_lcmpt_and_give_the_same_fields(lcmpt):
    vocabulary = lcmpt.vocabulary("lcmpt")
    assert {vocabulary.concept(term).prefLabel for term in LCMPT_TERMS} == LCMPT_TERMS
    assert {field: derived(field, store=lcmpt)[0][0] for field in CERTAIN} == CERTAIN


@pytest.mark.parametrize("name", ["legacy-music-marc.xml", "jazz.mrc"])
def test_a_search_of_real_records_finds_what_a_plain_pattern_does(lcmpt, corpus, name):
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "legacy_media.py"))
    records = benchmark["read"](corpus / name, None)
    # Most of an import's time goes on names and notes, which neither the search nor the pattern reads.
    for each in records:
        each.fields = [field for field in each.fields if field.tag in READ or field.get_subfields("t", "m")]
    recall = benchmark["measure_recall"](lcmpt, records)
    assert recall.found["all"] >= 0.9 * recall.expected["all"] > 0

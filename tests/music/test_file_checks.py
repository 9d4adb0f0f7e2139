import json
import re

import pymarc
import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError, Source, Store
from descant.api.music_checks import check_music
from support import ROOT, examples, run, triples, turtle

BAD = ROOT / "tests/fixtures/cases/records/bad-headings.mrk"
SCORE, AACR2_SCORE, BOOK, AUTHORITY = (
    f"00000n{kind} a2200000 {form} 4500" for kind, form in (("cm", "i"), ("cm", "a"), ("am", "i"), ("z ", " "))
)
MEDIA = """
:ensemble a skos:Concept ; skos:prefLabel "ensemble"@en .
:performer a skos:Concept ; skos:prefLabel "performer"@en .
:orchestra a skos:Concept ; skos:prefLabel "orchestra"@en ; skos:broader :ensemble .
:continuo a skos:Concept ; skos:prefLabel "continuo"@en ; skos:broader :ensemble .
:violin a skos:Concept ; skos:prefLabel "violin"@en ; skos:altLabel "fiddle"@en ; skos:broader :performer .
:piano a skos:Concept ; skos:prefLabel "piano"@en ; skos:broader :performer .
:lute a skos:Concept ; skos:prefLabel "tar (lute)"@en ; skos:broader :performer .
:old a skos:Concept ; skos:prefLabel "kit"@en ; owl:deprecated true ; <http://purl.org/dc/terms/isReplacedBy> :violin .
"""


@pytest.fixture(scope="module")
def lcmpt(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("lcmpt")) as store:
        store.load("lcmpt", turtle(MEDIA), profile="lcmpt", accept_violations=True)
        yield store


def checked(*fields, leader=SCORE, store=None):
    text = "\n".join([f"=LDR  {leader}", *(f"={field[:3]}  {field[4:]}" for field in fields)])
    return check_music(Source("x.mrk", text.encode()), store=store)


def outcome(report):
    return [finding.rule for finding in report.findings] + [each.reason for each in report.unjudged]


def test_each_bad_field_has_one_finding_with_its_record_and_line():
    report = check_music(BAD)
    ((record, findings),) = report.by_record()
    assert (report.conforms, record, report.checked, report.unjudged) == (False, "b", 4, [])
    assert [(each.line, each.tag, each.correction) for each in findings] == [
        (3, "240", "$a Trios, $m piano, violin, cello"),
        (5, "382", "$a piano $2 lcmpt"),
        (6, "650", None),
        (7, "650", "$a Sonatas (Violin and piano)"),
    ]
    assert 'Use "Waltzes" and "Piano music"' in findings[2].message


@pytest.mark.parametrize("form", ["utf-8", "marc-8", "xml"])
def test_every_form_of_marc_gives_the_same_findings(form):
    record = pymarc.Record(leader=SCORE)
    subfields = [("a", "Fauré, Gabriel."), ("t", "Sonatas,"), ("m", "piano, violin")]
    record.add_field(pymarc.Field("700", ["1", "2"], [pymarc.Subfield(*pair) for pair in subfields]))
    content = pymarc.record_to_xml(record) if form == "xml" else record.as_marc()
    if form == "marc-8":
        content = content[:9] + b" " + content[10:].replace("é".encode(), b"\xe2e")
    (finding,) = check_music(Source("x", content)).findings
    assert (finding.focus, finding.correction) == ("no. 1", "$a Fauré, Gabriel. $t Sonatas, $m violin, piano")


@pytest.mark.parametrize(
    ("leader", "field", "expected"),
    [
        (SCORE, r"650 \0$aSonatas (Violin and piano)$vScores.$0http://example.org/1", []),
        (SCORE, r"650 \7$aSonatas (Piano and violin)$2fast", ["other-thesaurus"]),
        (SCORE, r"650 \7$aSonatas (Piano and violin)$2lcsh", ["heading-invalid"]),
        (SCORE, r"650 \0$aJazz musicians$vBiography.", ["not-music"]),
        (SCORE, r"650 \0$aVioloncello music.", ["heading-variant"]),
        (SCORE, r"650 \0$aSonatas (Clarnet)", ["medium-misspelt"]),
        (SCORE, r"650 \0$aSonatas (Zorgophone)", ["no-lcmpt"]),
        (SCORE, r"650 \0$a", ["unreadable"]),
        (SCORE, r"700 1\$aDoe, Jane,$ecomposer.", []),
        (SCORE, "240 10$aQuartets,$mstrings,$nno. 1", ["access-point-content"]),
        (AACR2_SCORE, "240 10$aQuartets,$mstrings,$nno. 1", ["aacr2"]),
        (AACR2_SCORE, "240 10$aSonatas,$mvioloncello,$rEb major", ["access-point-form"]),
        (SCORE, "240 10$aDuets,$mzorgovoice, tenor", ["no-lcmpt"]),
        (SCORE, "240 10$aSuites,$mpiano.$pMarch,$nK. 1$h[sound recording]", []),
        (SCORE.replace(" i ", " c "), "240 10$aSonatas$mpiano$nop. 2", []),
        (BOOK, "240 10$aPoems.$kSelections", ["not-music"]),
        (AUTHORITY, r"100 1\$aDoe, Jane.$tTrios,$mviolin, cello, piano", ["access-point-content"]),
        (AUTHORITY, r"150 \\$aSonatas, French", ["heading-invalid"]),
    ],
)
def test_a_field_is_judged_or_the_reason_is_given(leader, field, expected):
    assert outcome(checked(field, leader=leader)) == expected


@pytest.mark.parametrize(
    ("given", "right"),
    [
        ("Piano music (2 pianos), Arranged.", "Piano music (Pianos (2)), Arranged."),
        ("Trio-sonatas (2 violins, continuo)", "Trio sonatas (Violins (2), continuo)"),
        ("Choruses, Sacred (Mixed voices, 4 pts.) with organ", "Choruses, Sacred (Mixed voices, 4 parts) with organ"),
        ("Symphonies arranged for piano (4 hands)", "Symphonies (Piano, 4 hands), Arranged"),
        ("Flute and piano music, arr.", "Flute and piano music, Arranged."),
        ("Songs with piano (High voice)", "Songs (High voice) with piano"),
        ("String quartets with orchestra", "String quartet with orchestra"),
        ("Symphonies (Orchestra)", "Symphonies"),
        ("Sonata (Violin and piano)", "Sonatas (Violin and piano)"),
        ("Piano concertos", "Concertos (Piano)"),
        ("Operas$vVocal score with piano.", "Operas $v Vocal scores with piano."),
    ],
)
def test_a_former_or_everyday_wording_is_corrected(given, right):
    assert [each.correction for each in checked(rf"650 \0$a{given}").findings] == [f"$a {right}"]


def test_a_word_for_a_form_is_not_music_without_a_medium():
    assert outcome(checked(r"650 \0$aSuite (Hotel rooms)")) == ["not-music"]


def test_media_joined_as_before_aacr2_are_read_one_by_one():
    field = "240 10$aSonata,$m2 violins & continuo"
    assert checked(field).findings[0].correction == "$a Sonata, $m violins (2), continuo"
    assert outcome(checked("240 10$aSonata,$mviolin & piano", leader=AACR2_SCORE)) == ["aacr2"]


def test_a_record_whose_040_does_not_cite_rda_is_not_held_to_it():
    assert outcome(checked(r"040 \\$aXX$cXX", "240 10$aQuartets,$mstrings")) == ["aacr2"]


def test_a_382_gets_advice_on_a_list_of_terms_and_on_a_leading_alternative(lcmpt):
    report = checked("382 01$aviolin, piano$2lcmpt", "382 01$pviolin$apiano$2lcmpt", store=lcmpt)
    assert "a subfield of its own" in report.findings[0].message and "comes first" in report.findings[1].message


def test_a_record_that_says_it_is_rda_is_held_to_rda():
    report = checked(r"040 \\$erda", "240 10$aSonatas,$mvioloncello", leader=AACR2_SCORE)
    assert outcome(report) == ["access-point-form"]


@pytest.mark.parametrize(
    ("field", "correction"),
    [
        (
            "700 12$iContainer of (work):$aDoe, J.,$d1900-$ecomposer.$tSonatas,$mpiano, oboe.$pRondo;$oarr.$0LC|no1",
            "$i Container of (work): $a Doe, J., $d 1900- $e composer. $t Sonatas, $m oboe, piano. $p Rondo; $o arr. "
            "$0 LC|no1",
        ),
        (
            r"650 \0$3Side A$aPiano and oboe music$zFrance$vScores.$9local",
            "$3 Side A $a Oboe and piano music $z France $v Scores. $9 local",
        ),
        ("240 10$aSonatas,$malto saxophone", None),
        ("240 10$aMasses,$nop. 48, D. 167", None),
        ("240 10$aSonatas,$mflute or oboe", None),
        (r"650 \0$aSacred songs, French", None),
    ],
)
def test_a_correction_keeps_all_that_was_in_the_field_or_is_not_offered(field, correction):
    (finding,) = checked(field).findings
    assert finding.correction == correction


@pytest.mark.parametrize(
    ("content", "expected", "says"),
    [
        ("01$aviolin$n2$apiano$s3$2lcmpt", [], ""),
        ("01$bviolin$n1$dpiano$n1$ppiano$n1$aorchestra$e1$r1$t1$2lcmpt", [], ""),
        ("01$aviolin$n2$acontinuo$s4$2lcmpt", [], ""),
        ("01$apiano$n1$v4 hands$s2$2lcmpt", [], ""),
        ("11$aviolin$n1$s4$2lcmpt", [], ""),
        (
            "01$aviolin$n2$apiano$s4$2lcmpt",
            ["medium-total"],
            "add up to 3. With no $n, each of these counts as one: piano",
        ),
        ("11$aviolin$n2$s1$2lcmpt", ["medium-total"], "add up to 2"),
        ("01$aorchestra$e2$t1$2lcmpt", ["medium-total"], "$t gives 1"),
        ("01$bpiano$n2$aorchestra$e1$r1$2lcmpt", ["medium-total"], "$r gives 1"),
        ("01$aviolin$ntwo$s9$2lcmpt", ["medium-count"], '"two"'),
        ("01$n2$aviolin$2lcmpt", ["medium-count"], "follows no term"),
        ("01$aorchestra$n1$2lcmpt", ["medium-count"], "counted in $e"),
        ("01$aviolin$e1$2lcmpt", ["medium-count"], "counted in $n"),
        ("01$bpiano$aorchestra$e1$s1$2lcmpt", ["medium-count"], "in $r"),
        ("01$apiano$r1$2lcmpt", ["medium-count"], "goes in $s"),
        ("01$afiddle$2lcmpt", ["medium-variant"], 'uses "violin".'),
        ("01$aviolins$2lcmpt", ["medium-variant"], "with the number"),
        ("01$akit$2lcmpt", ["medium-variant"], 'deprecated. Use "violin"'),
        ("01$apinao$2lcmpt", ["medium-not-in-lcmpt"], 'slip for "piano"'),
        ("01$atar$2lcmpt", ["medium-not-in-lcmpt"], 'Is it "tar (lute)"?'),
        ("01$aGeige$2gnd", ["other-thesaurus"], ""),
        ("01$aGeige$n2$s3$2gnd", ["medium-total"], "add up to 2"),
    ],
)
def test_field_382(lcmpt, content, expected, says):
    report = checked(f"382 {content}", store=lcmpt)
    assert outcome(report) == expected
    assert says in "".join(finding.message for finding in report.findings)


def test_without_lcmpt_a_term_that_the_sample_lacks_is_not_judged(samples):
    for store in (None, samples):
        assert outcome(checked("382 01$asitar$afiddle$2lcmpt", store=store)) == ["no-lcmpt"]


def test_a_heading_is_looked_up_in_the_loaded_lcsh(samples):
    report = checked(r"650 \0$aPiano duets.", r"650 \0$aTuba music (Jazz)", r"650 \0$aJazz.", store=samples)
    assert outcome(report) == ["heading-variant", "heading-not-found"]


HEADINGS = ["Trios (Piano, flute, cello)", "Songs, German", "Sonatas (Piano and oboe)", "Trios, violin, cello, piano"]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(HEADINGS),
        "\ufeffHeading\r\n" + "\r\n\r\n".join(HEADINGS),
        "\n".join(f"- {text}" for text in HEADINGS),
        "\n".join(f'"{text}"' for text in HEADINGS),
        "id,Subject heading,note\n" + "\n".join(f'{n},"{text}",Waltzes (Piano)' for n, text in enumerate(HEADINGS)),
        "id;subjects\n" + f'1;"{"; ".join(HEADINGS)}"',
        "\n".join(f"{n}\t{text}" for n, text in enumerate(HEADINGS)),
        "650 #0 $a Trios (Piano, flute, cello)\n650\t 0\tSongs, German.\n650 _0 Sonatas (Piano and oboe) ǂv Scores.\n"
        "240 10 $a Trios, $m violin, cello, piano",
    ],
)
def test_a_list_is_read_however_it_was_saved(text):
    report = check_music(Source("pasted", text.encode()))
    assert (report.checked, outcome(report)) == (4, ["access-point-content", "heading-invalid"])


def test_a_column_can_be_named():
    table = Source("x.csv", b"a,b\nWaltzes (Piano),Jazz\nOperas,Jazz\n")
    assert [check_music(table, column=column).conforms for column in "ab"] == [False, True]
    with pytest.raises(InputError, match="no column 'c'"):
        check_music(table, column="c")


@pytest.mark.parametrize("content", [b"", b"\n \n", b"<mods><title/></mods>", b'{"a": 1}'])
def test_a_file_with_nothing_to_check_is_refused(content):
    with pytest.raises(InputError, match="MARC"):
        check_music(Source("x", content))


PIECES = (
    "$a|$t|$m|$n|$r|$p|$v|$e|$s|$2lcmpt|Sonatas|Songs|piano|violins|pinao|op. 2|2|E♭| major|(|)|(2)|, |.|;| with |--| |"
    '\x1b|"|\t|²|Doe, Jane. '
)


@examples(300)
@given(
    st.sampled_from(["650", "240", "700", "382"]), st.lists(st.sampled_from(PIECES.split("|")), max_size=9).map("".join)
)
def test_any_field_is_judged_or_set_aside_and_never_stops_the_check(tag, content):
    report = checked(f"{tag} 10$aSonatas,{content}$tSuites,{content}" if tag == "700" else f"{tag} 10{content}")
    assert report.checked + len(report.unjudged) == 1
    listed = check_music(Source("x", f"Jazz\nOperas\nSongs\n{content}".encode()))
    assert listed.checked >= 3


def test_a_damaged_record_is_a_violation():
    record = pymarc.Record(leader=SCORE, fields=[pymarc.Field("001", data="1")]).as_marc()
    report = check_music(Source("x.mrc", record + record[:-4]))
    assert (report.conforms, report.records, outcome(report)) == (False, 1, ["record-unreadable"])


def test_each_format_has_every_finding_and_keeps_text_as_text():
    report = check_music(Source("x", "\n".join(f"Waltzes (Piano)--<b>{n}" for n in range(120)).encode()))
    assert len(list(triples(report.render("turtle")).objects(None, rdflib.SH.result))) == 120
    (sarif,) = json.loads(report.render("sarif"))["runs"]
    assert len(sarif["results"]) == 120
    assert "subject heading" in sarif["tool"]["driver"]["rules"][0]["fullDescription"]["text"]
    assert report.render("html").count("takes no medium") == report.render().count("takes no medium") == 120
    assert "<b>" not in report.render("html")


def test_a_baseline_leaves_out_what_is_known():
    report = check_music(BAD, baseline=Source("known.json", check_music(BAD).render("json").encode()))
    assert (report.conforms, report.findings, report.baselined) == (True, [], 4)


@pytest.mark.slow
def test_the_command_the_route_and_the_page_agree(samples_path, server):
    printed = run("music", "check", "-", "--format", "json", "--store", samples_path, input=BAD.read_text())
    answered = server.post("/api/music/check?name=stdin", content=BAD.read_bytes())
    assert (printed.returncode, json.loads(printed.stdout)) == (1, answered.json())
    page = server.post("/music/check", files={"file": ("bad.mrk", BAD.read_bytes())})
    assert "Record b" in page.text and "Checked 4 of 4 fields" in page.text
    saved = server.post("/music/check", data={"text": "Waltzes (Piano)", "step": "sarif"})
    assert "attachment" in saved.headers["content-disposition"] and len(saved.json()["runs"][0]["results"]) == 1
    assert server.post("/music/check", data={"text": " "}).status_code == 400


def test_no_term_of_lcmpt_is_called_wrong_when_only_the_sample_is_loaded(corpus):
    labels = re.findall(r'skos:prefLabel "(.*?)"@en', (corpus / "lcmpt.ttl").read_text("utf-8"))
    report = checked(*(f"382 01$a{label}$2lcmpt" for label in labels))
    assert (report.checked + len(report.unjudged), report.findings) == (923, [])

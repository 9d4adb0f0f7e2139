import pytest
from hypothesis import given
from hypothesis import strategies as st

import descant
from descant.errors import InputError, ParseError
from descant.formats.reading import read
from support.term_lists import listing, notices, said

CLEAN = "Oboes\n  SN: Double reeds, of any size.\n  UF: Hautboïs\n  BT: Reeds\n\nReeds\n  NT: Oboes\n"
MEANING = {
    "Oboes scopeNote Double reeds, of any size.",
    "Oboes altLabel Hautboïs",
    "Oboes broader Reeds",
    "Reeds narrower Oboes",
    "Reeds top",
}
LAYOUTS = {
    "clean": CLEAN,
    "no colons": CLEAN.replace(":", ""),
    "tabs": CLEAN.replace("  ", "\t").replace(": ", "\t"),
    "flush": CLEAN.replace("  ", ""),
    "flush and packed": CLEAN.replace("  ", "").replace("\n\n", "\n").replace(":", ""),
    "flush and wrapped": CLEAN.replace("  ", "").replace(", ", ",\n"),
    "wrapped": CLEAN.replace(", ", ",\n      "),
    "all indented": "    " + CLEAN.replace("\n", "\n    "),
    "titled": "Wind thesaurus\n==========\n3rd edition\n\n" + CLEAN,
    "spelt out": CLEAN.replace("UF", "Used for").replace("BT", "Broader term").replace("NT", "nt"),
    "french tags": CLEAN.replace("UF", "EP").replace("BT", "TG").replace("NT", "TS"),
    "descriptors": "DESCRIPTOR: " + CLEAN.replace("\nReeds", "\nDESCRIPTOR: Reeds").replace("  ", ""),
    "a reference only": CLEAN.replace("  UF: Hautboïs\n", "") + "\nHautboïs\n  USE Oboes\n",
    "a careless link": CLEAN.replace("BT: Reeds", "BT: reeds."),
    "fenced": f"```\n{CLEAN}```\n",
    "padded": CLEAN.replace("reeds,", "reeds,\0").replace("\n", " \r\n"),
    "utf-16": CLEAN.encode("utf-16"),
    "latin-1": CLEAN.encode("latin-1"),
    "old mac": CLEAN.replace("\n", "\r").encode("macintosh"),
    "latin-1 with cr": CLEAN.replace("\n", "\r").encode("latin-1"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_reads_like_the_clean_one(layout):
    assert said(LAYOUTS[layout]) == MEANING


def test_minted_uris_never_change():
    subjects = read([listing("Bourre\u0301e  \n  BT: Dances\nDances\n  TNR: d 1\n")]).graph.subjects()
    assert subjects == ["<https://descant.example/local/d%201>", "<https://descant.example/local/ta9d4ddc283394d35>"]


def test_typed_tags_and_several_values_under_one():
    text = "Paris\n  BTI Capitals\n  BTP France\n  BT2 Europe\nFrance\n  NTP Paris\n      Lyon\nLyon\nCapitals\n"
    assert said(text) == {
        "Paris broaderInstantial Capitals",
        "Paris broaderPartitive France",
        "France narrowerPartitive Paris",
        "France narrowerPartitive Lyon",
        "France top",
        "Capitals top",
    }
    assert notices(text) == [(None, "These tags were not read: BT2 (1).")]


def test_text_that_looks_like_a_tag():
    text = "NT Live\n  SN: Broadcasts.\n      USE for films too.\n  RT: Music: a\n      history\n\nMusic: a history\n"
    assert said(text) == {
        "NT Live scopeNote Broadcasts. USE for films too.",
        "NT Live related Music: a history",
        "NT Live top",
        "Music: a history top",
    }


def test_a_reference_to_several_terms_and_a_link_through_one():
    text = "Coal mining\n  USE: Coal + Mining\nCoal\n  RT: Digging\nMining\nDigging\n  USE: Mining\n"
    assert said(text) >= {"Coal altLabel Coal mining", "Mining altLabel Coal mining", "Coal related Mining"}
    assert notices(text) == [(4, 'RT "Digging" is not a preferred term, and was read as "Mining".')]


def test_findings_point_at_the_line():
    text = "A\n  TT: A\nB\n  BT: A\nC\n  BT: B\n  BT: A\n  RT: Missing\nLone\n"
    found = {(f.rule, f.line) for f in descant.validate(listing(text)).findings}
    assert found >= {("next-broader", 7), ("undefined-concept", 8), ("orphan", 9)}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("  BT: Reeds\n", 1, "before any term"),
        ("Reeds\n  Oboes\nOboes\n  BT: Reeds\n", 2, "with no tag"),
        ("Bass\n  ID: 1\nBass\n  ID: 2\nCarp\n  RT: Bass\n", 6, "terms:1 or at terms:3"),
        ("Oboes\n  URI: not one\n", 2, "not an absolute IRI"),
        ("Oboes\n  DEP: perhaps\n", 2, "yes or no"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(text, line, cause):
    with pytest.raises(ParseError, match=cause) as raised:
        said(text)
    assert raised.value.details["line"] == line


def test_rdf_that_holds_tags_is_still_rdf():
    assert said('<urn:a> <urn:x#p> """\nOboes\n  BT: Reeds""" .') == {"urn:a p \nOboes\n  BT: Reeds"}


PIECES = [
    "\n",
    "\n\n",
    "  ",
    "\t",
    "BT",
    "NT: ",
    "USE ",
    "SN:",
    "TERM:",
    "UF@fr ",
    "ID: ",
    "URI ",
    "LANG: ",
    "TT ",
    ";",
]


@given(st.lists(st.sampled_from([*PIECES, "Oboes", "Reeds"]) | st.text(max_size=2), max_size=30), st.integers(0, 70))
def test_a_damaged_file_gives_triples_with_lines_or_an_input_error(pieces, at):
    text = CLEAN[:at] + "".join(pieces) + CLEAN[at:]
    try:
        (document,) = read([listing(text)]).documents
    except InputError as refusal:
        assert str(refusal).startswith("terms")
    else:
        assert document.lines or document.notices
        assert all(1 <= line <= len(text.splitlines()) for line in document.lines)

import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import split_heading

CODES = {None: "?", "formGenre": "form", "temporalSubject": "period", "placeNameSubject": "place"}
STOPPED = {
    "a": "Songs with piano; Songs with guitar; Songs (High voice) with piano; Songs (Medium voice) with piano; "
    "Songs (Low voice) with piano; Piano music; Band music; Instrumental music; Orchestral music; Vocal music",
    "v": "Excerpts; Excerpts, Arranged; Songs and music; Vocal scores; Vocal scores with piano; Songs, French",
    "x": "Instruction and study; Instrumental settings; Methods; Music; Songs and music; Studies and exercises",
}


def told(heading):
    found = split_heading(heading)
    return "; ".join(f"{term.text} [{CODES[term.element]}]" for term in found.terms), found.dropped


@pytest.mark.parametrize(
    "heading",
    [
        "$a Love $z Indiana $y 20th century $v Poetry.",
        "Love‡zIndiana‡y20th century‡vPoetry",
        "650 #0 |a Love |z Indiana |y 20th century |v Poetry. |0 http://id.loc.gov/x",
        "=650  \\0$aLove$zIndiana$y20th century$vPoetry.",
    ],
)
def test_each_subfield_is_a_term(heading):
    assert told(heading) == ("Love [?]; Indiana [place]; 20th century [period]; Poetry [form]", [])


def test_after_a_dash_only_a_period_can_be_told_and_both_stop_lists_hold():
    heading = "World War, 1914-1918--Indiana -- 1901-1910—Methods--Excerpts"
    assert told(heading) == ("World War, 1914-1918 [?]; Indiana [?]; 1901-1910 [period]", ["Methods", "Excerpts"])


@pytest.mark.parametrize(
    ("code", "text"), [(code, text) for code, texts in STOPPED.items() for text in texts.split("; ")]
)
def test_every_stop_list(code, text):
    assert told(f"${code} {text}.") == ("", [text])


@pytest.mark.parametrize(
    ("heading", "terms", "dropped"),
    [
        ("Music $x Excerpts", "Music [?]; Excerpts [?]", []),
        ("Waltzes, Arranged", "Waltzes [?]", [", Arranged"]),
        ("Piano music, Arranged", "", [", Arranged", "Piano music"]),
        ("Songs (High voice), Unaccompanied", "Songs [?]; High voice [?]", [", Unaccompanied"]),
        ("Songs with ukulele", "Songs [?]", ["with ukulele"]),
        ("Concertos (Violin with string orchestra)", "Concertos [?]; Violin [?]", ["with string orchestra"]),
        ("Sonatas (Violin and piano)", "Sonatas [?]; Violin and piano [?]", []),
        ("Marches (Piano)", "Marches [?]", ["(Piano)"]),
        ("Blues (Music)", "Blues [?]", ["(Music)"]),
        ("Tango (Dance)", "Tango [?]", ["(Dance)"]),
        ("Piano music (Pianos (2))", "Pianos [?]", ["Piano music", "(2)"]),
        (
            "Choruses, Sacred (Mixed voices, 4 parts) with organ",
            "Choruses, Sacred [?]",
            ["(Mixed voices, 4 parts)", "with organ"],
        ),
        ("Trios (Piano, flute, English horn)", "Trios [?]; Piano, flute, English horn [?]", []),
        ("Canons, fugues, etc. (Organ)", "Canons, fugues, etc. [?]; Organ [?]", []),
        ("Without words", "Without words [?]", []),
    ],
)
def test_endings_parentheses_and_with(heading, terms, dropped):
    assert told(heading) == (terms, dropped)


@pytest.mark.parametrize(
    "place", ["Gary, IN", "Chicago, Ill.", "New York, N.Y.", "Columbus, Ohio", "N.Y.", "Ind. and Ill."]
)
def test_a_place_qualifier_stays_whole(place):
    assert told(f"Broadway ({place}) $v Songs and music") == (f"Broadway ({place}) [?]", ["Songs and music"])


@given(
    st.lists(st.sampled_from([*"()$‡|,. avxz", "--", " with ", "Music", ", Arranged", "Ill."]) | st.text(max_size=2))
)
def test_any_text_gives_distinct_terms_that_are_not_blank(pieces):
    terms = split_heading("".join(pieces)).terms
    assert all(term.text.strip() for term in terms) and len(set(terms)) == len(terms)


@given(
    st.lists(st.tuples(st.sampled_from("vyz"), st.sampled_from(["Rivers", "Québec", "1901-1910", "Gary (Ind.)"]))),
    st.sampled_from("$‡|"),
    st.sampled_from(["", " ", "\xa0"]),
)
def test_subfields_come_back_as_their_terms_however_they_are_marked(subfields, mark, space):
    elements = {"v": "formGenre", "y": "temporalSubject", "z": "placeNameSubject"}
    found = split_heading("Love" + "".join(f"{space}{mark}{code}{space}{text}" for code, text in subfields))
    expected = [("Love", None), *((text, elements[code]) for code, text in dict.fromkeys(subfields))]
    assert ([(term.text, term.element) for term in found.terms], found.dropped) == (expected, [])

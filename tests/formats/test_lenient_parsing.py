"""What the strict parser refuses is either repaired, rightly and with a notice, or refused with its line."""

import json

import pyoxigraph as ox
import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError, ParseError, Source
from descant.formats.reading import read
from descant.rdf.namespaces import RDF
from support import EX, PREFIXES, examples

BASE = f"{EX}base/"
OTHER_FAULT = f"<{EX}bass drum>"
# Each fault is tried alone, and beside another that has a right repair.
beside = pytest.mark.parametrize("other", [False, True], ids=["alone", "beside another"])


def in_turtle(statement, other):
    return PREFIXES + f":z :z {OTHER_FAULT if other else ':z'} .\n{statement}"


def in_xml(element, other):
    link = OTHER_FAULT[1:-1] if other else EX
    return (
        f'<rdf:RDF xmlns:rdf="{RDF.base}" xmlns="{EX}">\n'
        f'<rdf:Description rdf:about="{EX}z"><z rdf:resource="{link}"/></rdf:Description>\n'
        f'<rdf:Description rdf:about="{EX}a">{element}</rdf:Description></rdf:RDF>'
    )


def in_json(members, other):
    first = {"@id": f"{EX}z", f"{EX}z": {"@id": OTHER_FAULT[1:-1] if other else EX}}
    return f"[\n{json.dumps(first)},\n{json.dumps({'@id': f'{EX}a'} | members)}]"


def outcome(text):
    """Returns the values of the property :p, and the lines of the notices that are not about the other fault."""
    reading = read([Source("f", text.encode(), BASE)])
    lines = [notice.line for notice in reading.notices if "bass drum" not in notice.value]
    return sorted(o for _, p, o in reading.graph if p == f"<{EX}p>"), lines


def refusal(text):
    with pytest.raises(ParseError) as caught:
        outcome(text)
    return caught.value


@beside
@pytest.mark.parametrize(
    ("statement", "says"),
    [
        (r":a :p :a\u0039 .", "escape"),
        (r":a :p :a\b .", "escape"),
        (r":g\u0039 { :a :p :b }", "escape"),
        (':a :p "one .\n:b :p two" .', "quotation mark"),
        (":a :p 'one\ntwo' .", "quotation mark"),
        (":a :p <my_prefix:b> .", "not a scheme"),
        (f":a :p <\u200b{EX}b> .", "not a scheme"),
        (f"@prefix x: <{EX}\n@prefix y: <{EX}> .", "not closed"),
        ("<g\n<h> { :a :p :b }", "not closed"),
    ],
)
def test_turtle_with_no_clear_meaning_is_refused(statement, says, other):
    error = refusal(in_turtle(statement, other))
    assert error.details["line"] == 3 and says in str(error)


@beside
@pytest.mark.parametrize(
    ("statement", "value"),
    [
        (r':a :p "\ud834\udd1e" .', '"𝄞"'),
        (r":a :p <\uD834\uDD1E> .", f"<{BASE}𝄞>"),
        (":a :p < b> .", f"<{BASE}b>"),
        (":a :p < urn:x:b> .", "<urn:x:b>"),
        (f":a :p <\u00a0{EX}b> .", f"<{EX}b>"),
        (":a :p <x y/../b> .", f"<{BASE}b>"),
        (r":a :p :b\ c .", f"<{EX}b%20c>"),
        (f"@prefix x: <{EX} > . :a :p x:b .", f"<{EX}b>"),
        ("@base <x y> . :a :p <b> .", f"<{BASE}b>"),
        ("<g h> { :a :p :b }", f"<{EX}b>"),
        (':a :p "x"^^rdf:dirLangString .', '"x"'),
        (''':a :p """say "x"@en_US, then"""@en_GB . # "y"@fr_CA .''', '"say \\"x\\"@en_US, then"@en-gb'),
    ],
)
def test_turtle_with_a_clear_meaning_is_repaired_with_a_notice(statement, value, other):
    assert outcome(in_turtle(statement, other)) == ([value], [3])


def test_sound_turtle_is_left_alone_beside_a_fault():
    statement = r""":a :p :b\#c\'d, "\\ud834\\udd1e <x y> :e\\f", <./1:2>, <\u0062> . # it's <x y> :g\h"""
    values = ['"\\\\ud834\\\\udd1e <x y> :e\\\\f"', f"<{EX}b#c'd>", f"<{BASE}1:2>", f"<{BASE}b>"]
    assert outcome(in_turtle(statement, True)) == (sorted(values), [])


def test_the_first_of_two_faults_is_reported():
    assert refusal(in_turtle(":a nope:p :b .\n" + r":a :p :a\u0039 .", True)).details["line"] == 3


@beside
@pytest.mark.parametrize(
    ("element", "values", "lines"),
    [
        ('<p rdf:resource=" urn:x:b"/>', ["<urn:x:b>"], [3]),
        ('<p xml:base="x y/" rdf:resource="b"/>', [f"<{BASE}x%20y/b>"], [3]),
        ('<p rdf:ID="s">x</p><p rdf:ID="s">y</p>', ['"x"', '"y"'], [3]),
        (f'<p rdf:datatype="{RDF.base}langString">x</p>', ['"x"'], [3]),
        ('<p xml:lang="">x</p>', ['"x"'], []),
        ('<p xml:lang="e n" rdf:resource="b"/>', [f"<{BASE}b>"], [3]),
        (
            '<q xml:base="urn:x:/y/" rdf:parseType="Resource"><p xml:base="z/" rdf:resource="b"/></q>',
            ["<urn:x:/y/z/b>"],
            [],
        ),
    ],
)
def test_rdf_xml_is_read_rightly_with_a_notice_for_each_fault(element, values, lines, other):
    assert outcome(in_xml(element, other)) == (values, lines)


@beside
@pytest.mark.parametrize("element", ['<p rdf:resource="my_prefix:b"/>'])
def test_rdf_xml_with_no_clear_meaning_is_refused(element, other):
    assert refusal(in_xml(element, other)).details["line"] == 3


@beside
@pytest.mark.parametrize(
    ("members", "values"),
    [
        ({f"{EX}p": {"@id": " urn:x:b"}}, ["<urn:x:b>"]),
        ({f"{EX}p": {"@id": " b"}}, [f"<{BASE}b>"]),
        ({f"{EX}p": {"@id": f"\u00a0{EX}b"}}, [f"<{EX}b>"]),
        ({f"{EX}p": {"@id": "@b"}}, []),
        ({"@type": ["T", "@U"]}, []),
        ({"@Type": "T"}, []),
        ({f"{EX}p": {"@value": "x", "@language": ""}}, ['"x"']),
        ({f"{EX}p": {"@value": "x", "@direction": "rtl"}}, ['"x"']),
        ({"@context": {"@base": f" {EX}x/"}, f"{EX}p": {"@id": "b"}}, [f"<{EX}x/b>"]),
        ({"@graph": {"@id": "b", f"{EX}p": "x"}, "@id": f"{EX}g h"}, ['"x"']),
    ],
)
def test_json_ld_has_a_notice_for_each_repair_and_each_loss(members, values, other):
    assert outcome(in_json(members, other)) == (values, [3])


@beside
def test_json_ld_with_no_clear_meaning_is_refused(other):
    assert refusal(in_json({f"{EX}p": {"@id": "my_prefix:b"}}, other)).details["line"] == 3


@pytest.mark.parametrize("written", ["udc:621:3", "./621:3", f"{BASE}621:3"])
def test_sound_json_ld_is_left_alone(written):
    members = {"@context": {"udc": BASE}, f"{EX}p": [{"@id": written}, "621:3", "@handle"]}
    assert outcome(in_json(members, False)) == (['"621:3"', '"@handle"', f"<{BASE}621:3>"], [])


def test_json_ld_keeps_the_direction_of_tagged_text():
    members = {f"{EX}p": {"@value": "x", "@direction": "rtl", "@language": "ar"}}
    assert outcome(in_json(members, False)) == (['"x"@ar--rtl'], [])


PIECES = [*"\\\"'<>:/#%@_-. \n[a1é\u00a0\ufff0", "\\u0039", "\\ud834\\udd1e", "../", "//", "^^", "en", '"""']


@pytest.mark.slow
@examples(3000)
@given(st.sampled_from([":b{}", "<{}>", '"{}"', '"x"@{}', "_:{}", "{}"]), st.lists(st.sampled_from(PIECES), max_size=5))
def test_a_repair_elsewhere_hides_no_fault_and_changes_nothing_sound(form, pieces):
    statement = f":a :p {form.format(''.join(pieces))} ."
    try:
        list(ox.parse(in_turtle(statement, False), ox.RdfFormat.TURTLE, base_iri=BASE))
    except SyntaxError:
        try:
            _, lines = outcome(in_turtle(statement, True))
        except InputError:
            return
        assert lines
    else:
        assert outcome(in_turtle(statement, True)) == outcome(in_turtle(statement, False))

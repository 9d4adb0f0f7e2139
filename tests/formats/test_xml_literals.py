"""Literals in RDF/XML have the values that the specifications of RDF and XML give them."""

from xml.etree.ElementTree import canonicalize

import pytest

from descant import LimitError, ParseError, Source
from descant.formats import writing
from descant.formats.rdflib_terms import from_rdflib
from descant.formats.reading import read
from descant.rdf.namespaces import RDF
from descant.rdf.terms import literal, plain
from support import EX, triples

XHTML = "http://www.w3.org/1999/xhtml"


def document(element, prolog=""):
    return (
        f'{prolog}<rdf:RDF xmlns:rdf="{RDF.base}" xmlns:e="{EX}" xmlns:h="{XHTML}" xmlns:a="urn:z" xmlns:z="urn:a">\n'
        f'<rdf:Description rdf:about="{EX}a">\n{element}\n</rdf:Description></rdf:RDF>'
    )


def reading(text):
    return read([Source("f.rdf", text.encode())])


def value(text):
    ((_, _, found),) = reading(text).graph
    return found


def by_rdflib(text):
    (found,) = triples(text, "xml").objects()
    return from_rdflib(found)


@pytest.mark.parametrize(
    ("content", "canonical"),
    [
        ("see <b>this</b>", "see <b>this</b>"),
        ("", ""),
        (" \n", " \n"),
        ("<h:p><h:br/></h:p><h:hr/>", f'<h:p xmlns:h="{XHTML}"><h:br></h:br></h:p><h:hr xmlns:h="{XHTML}"></h:hr>'),
        (f'<p xmlns="{XHTML}" xmlns:unused="urn:u"><i>x</i></p>', f'<p xmlns="{XHTML}"><i>x</i></p>'),
        ("<b y='\"' x='1' xml:lang='en'/>", '<b x="1" y="&quot;" xml:lang="en"></b>'),
        ("&#233; &quot;&gt;<![CDATA[<&]]>", 'é "&gt;&lt;&amp;'),
        (
            '<e:q rdf:parseType="Literal"/>',
            f'<e:q xmlns:e="{EX}" xmlns:rdf="{RDF.base}" rdf:parseType="Literal"></e:q>',
        ),
    ],
)
def test_an_xml_literal_is_canonical_and_agrees_with_rdflib(content, canonical):
    text = document(f'<e:p xml:lang="fr" rdf:parseType="Literal">{content}</e:p>')
    assert value(text) == f"{literal(canonical)}^^{RDF.XMLLiteral}"
    if "rdf:" not in content:
        assert canonicalize(f"<x>{plain(by_rdflib(text))}</x>") == canonicalize(f"<x>{canonical}</x>")
    for syntax in writing.SYNTAXES:
        assert value(writing.write(reading(text).graph, syntax).decode()) == value(text)


@pytest.mark.parametrize(
    ("content", "canonical"),
    [
        ("a<!-- <b> --><?go  far?>&#13;", "a<!-- <b> --><?go far?>&#xD;"),
        ('<b a:x="1" z:y="&#9;\n"/>', '<b xmlns:a="urn:z" xmlns:z="urn:a" z:y="&#x9; " a:x="1"></b>'),
        ('<p xmlns="urn:p"><i xmlns=""/></p>', '<p xmlns="urn:p"><i xmlns=""></i></p>'),
        ('<a:p><a:q xmlns:a="urn:q"/></a:p>', '<a:p xmlns:a="urn:z"><a:q xmlns:a="urn:q"></a:q></a:p>'),
    ],
)
def test_the_finer_points_of_exclusive_canonical_xml(content, canonical):
    assert plain(value(document(f'<e:p rdf:parseType="Literal">{content}</e:p>'))) == canonical


@pytest.mark.parametrize(
    ("element", "prolog", "expected"),
    [
        ('<e:p rdf:parseType="Other"><b>x</b></e:p>', "", f'"<b>x</b>"^^{RDF.XMLLiteral}'),
        ('<e:p>write rdf:parseType="Literal"/></e:p>', "", literal('write rdf:parseType="Literal"/>')),
        ("<e:p>a<!-- 1\n --><!-- 2 -->b</e:p>", "", '"ab"'),
        ("<e:p>a<?go?>b</e:p>", "", '"ab"'),
        ("<e:p>x</e:p>", '<!DOCTYPE r [<!ATTLIST e:p xml:lang CDATA "de">]>', '"x"@de'),
        (
            '<e:p rdf:parseType="Literal">&b;</e:p>',
            '<!DOCTYPE r [<!ENTITY b "<b>x</b>">]>',
            f'"<b>x</b>"^^{RDF.XMLLiteral}',
        ),
    ],
)
def test_other_text_agrees_with_rdflib(element, prolog, expected):
    assert value(document(element, prolog)) == by_rdflib(document(element, prolog)) == expected


def test_a_line_break_in_an_attribute_is_a_space():
    text = document("").replace(f'"{EX}a"', f'"{EX}a" e:p="one\n\ttwo&#10;three"')
    assert value(text) == by_rdflib(text) == '"one  two\\nthree"'


def test_text_typed_as_having_a_language_keeps_it():
    assert value(document(f'<e:p xml:lang="de" rdf:datatype="{RDF.base}langString">x</e:p>')) == '"x"@de'


def test_lines_are_kept_around_an_xml_literal():
    text = document('<e:p\nrdf:parseType="Literal">&#10;&#10;&#10;<b\n/></e:p>\n<!--\n--><e:q>x</e:q>')
    assert list(reading(text).documents[0].lines) == [5, 7]


@pytest.mark.parametrize(
    ("element", "prolog"),
    [
        ('<e:p rdf:parseType="Literal"><nope:b/></e:p>', ""),
        ('<e:p rdf:parseType="Literal" rdf:resource="b"/>', ""),
        ('<e:p rdf:parseType="Literal"><b title="&nbsp;"/></e:p>', '<!DOCTYPE r SYSTEM "absent.dtd">'),
    ],
)
def test_an_xml_literal_with_no_value_is_refused(element, prolog):
    with pytest.raises(ParseError) as caught:
        reading(document(element, prolog))
    assert caught.value.details["line"] == 3


@pytest.mark.parametrize(
    ("element", "prolog"),
    [
        ("<e:p/>" * 5000, f'<!DOCTYPE r [<!ATTLIST e:p e:q CDATA "{"x" * 4000}">]>'),
        (f'<e:p xmlns="urn:{"x" * 900}" rdf:parseType="Literal">{"<b/>" * 20_000}</e:p>', ""),
    ],
    ids=["defaults", "namespaces"],
)
def test_a_small_file_cannot_grow_without_limit(element, prolog):
    with pytest.raises(LimitError):
        reading(document(element, prolog))

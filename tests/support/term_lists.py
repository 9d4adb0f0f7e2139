"""What a term list was read as, in a thesaurus's own words."""

import io

import openpyxl

from descant import Source
from descant.formats.reading import read
from descant.rdf.namespaces import RDF, RDFS, SKOS
from descant.rdf.terms import is_literal, language, plain

TREE = {"Winds top", "Reeds broader Winds", "Oboes broader Reeds", "Flûtes broader Winds"}


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def listing(text, name="terms"):
    return Source(name, text.encode() if isinstance(text, str) else text)


def said(*files):
    """Such as `Oboes broader Reeds`, and `Reeds top`."""
    graph = read(map(listing, files)).graph

    def name(term):
        if is_literal(term):
            return plain(term) + (f"@{language(term)}" if language(term) else "")
        return plain((graph.objects(term, SKOS.prefLabel) or graph.objects(term, RDFS.label) or [term])[0])

    return {
        f"{name(s)} top" if p == SKOS.topConceptOf else f"{name(s)} {p[:-1].rpartition('#')[2]} {name(o)}"
        for s, p, o in graph
        if p not in (RDF.type, RDFS.label, SKOS.inScheme)
        and "identifier" not in p
        and (p, name(o)) != (SKOS.prefLabel, name(s))
    }


def notices(text):
    return [(notice.line, notice.message) for notice in read([listing(text)]).notices]

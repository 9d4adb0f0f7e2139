"""Translates a DCTAP table, the Dublin Core Tabular Application Profile, into SHACL."""

import re
from collections.abc import Iterator
from itertools import count
from urllib.parse import quote

from descant.errors import InputError
from descant.formats import tables
from descant.formats.decoding import text_head
from descant.formats.sources import Source, is_office_document
from descant.rdf.graph import Graph
from descant.rdf.namespaces import DC, DCAT, DCT, DESCANT, FOAF, HOME, PREFIXES, RDF, SH, SKOS, XSD
from descant.rdf.terms import Term, Triple, iri, literal, plain

_LOCAL = f"{HOME}properties/"
_PREFIXES = PREFIXES | {"dc": DC.base, "dce": DC.base, "dcterms": DCT.base, "dcat": DCAT.base, "foaf": FOAF.base}
_PREFIXES |= {"sdo": "https://schema.org/", "schema": "https://schema.org/", "bibo": "http://purl.org/ontology/bibo/"}
_PREFIXES |= {"bf": "http://id.loc.gov/ontologies/bibframe/", "relators": "http://id.loc.gov/vocabulary/relators/"}
_PREFIXES |= {"dwc": "http://rs.tdwg.org/dwc/terms/", "edm": "http://www.europeana.eu/schemas/edm/", "xs": XSD.base}
_COLUMNS = {
    *("shapeid", "shapelabel", "propertyid", "propertylabel", "mandatory", "repeatable", "valuenodetype", "note"),
    *("valuedatatype", "valueconstraint", "valueconstrainttype", "valueshape", "vocabulary", "severity"),
}
_BOOLEANS = dict.fromkeys(("true", "1", "yes", "y", "t"), True) | dict.fromkeys(("false", "0", "no", "n", "f"), False)
_NODE_KINDS = {
    frozenset(types.split()): SH[kind]
    for types, kind in {
        "iri": "IRI",
        "literal": "Literal",
        "bnode": "BlankNode",
        "iri literal": "IRIOrLiteral",
        "iri bnode": "BlankNodeOrIRI",
        "bnode literal": "BlankNodeOrLiteral",
    }.items()
}
_DATATYPES = "string boolean decimal integer double float date dateTime time gYear gYearMonth duration anyURI language"
_DATATYPES += " int long nonNegativeInteger positiveInteger token normalizedString"
_BY_NAME = {name.lower(): XSD[name] for name in _DATATYPES.split()} | {"langstring": RDF.langString}
_LIMITS = {name.lower(): SH[name] for name in ("minLength", "maxLength", "minInclusive", "maxInclusive")}
_SEVERITIES = {"violation": SH.Violation, "warning": SH.Warning, "info": SH.Info}
_HEADING = re.compile(r'(?im)(^|[,;\t|])"? ?property[ _]?id ?"?([,;\t|]|\r?$)')

Cells = dict[str, str]


def read(source: Source) -> tuple[Graph, list[str]] | None:
    """Returns the table as SHACL, and notes on what was not used. Returns None if the file is not DCTAP."""
    if not (is_office_document(source) or _HEADING.search(text_head(source))):
        return None
    found = tables.read_tables(source, lambda heading: _key(heading) in {*_COLUMNS, "prefix", "namespace"}, [])
    profiles = [table for table in found if "propertyid" in map(_key, table.header)]
    if not profiles:
        raise InputError(f"{source.name} has no propertyID column, which a DCTAP table needs")
    declared = (row for table in found for _, row in _rows(table) if row.get("prefix") and row.get("namespace"))
    translation = _Translation({row["prefix"].rstrip(":"): row["namespace"].strip("<>") for row in declared})
    translation.notes += [f"{table.name} is not used: only the first table is." for table in profiles[1:]]
    return translation.of(profiles[0]), translation.notes


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading).lower()


def _rows(table: tables.Table) -> Iterator[tuple[int, Cells]]:
    for row in table.rows:
        yield row.line, {_key(heading): cell for heading, cell in zip(table.header, row.cells, strict=False) if cell}


def _listed(cell: str) -> list[str]:
    """Splits a cell of several values. DCTAP leaves the separator open, so the first of these that it has is used."""
    separator = next((mark for mark in "\n|;," if mark in cell), None)
    return [value for each in cell.split(separator) if (value := each.strip().strip('"'))]


class _Translation:
    def __init__(self, prefixes: dict[str, str]) -> None:
        self.notes: list[str] = []
        self._prefixes = _PREFIXES | prefixes
        self._triples: list[Triple] = []
        self._blank_nodes = (f"_:tap{number}" for number in count())
        self._line = 0

    def of(self, table: tables.Table) -> Graph:
        shape = self._shape("default")
        rows = list(_rows(table))
        if unused := [h for h in table.header if _key(h) not in _COLUMNS and any(_key(h) in row for _, row in rows)]:
            self.notes.append(
                f"These columns are not used: {', '.join(heading or '(no heading)' for heading in unused)}."
            )
        for self._line, row in rows:
            shape = self._shape(row["shapeid"]) if "shapeid" in row else shape
            if "propertyid" in row:
                node = next(self._blank_nodes)
                self._triples += [(shape, SH.property, node), *((node, p, o) for p, o in list(self._statement(row)))]
        return Graph(self._triples)

    def _statement(self, row: Cells) -> Iterator[tuple[Term, Term]]:
        path = self._iri(row["propertyid"])
        yield SH.path, path
        for column, predicate in (("propertylabel", SH.name), ("note", SH.description)):
            if column in row:
                yield predicate, literal(row[column])
        if self._boolean(row, "mandatory"):
            yield SH.minCount, f'"1"^^{XSD.integer}'
        if self._boolean(row, "repeatable") is False:
            yield SH.maxCount, f'"1"^^{XSD.integer}'
        if severity := _SEVERITIES.get(row.get("severity", "").lower().removeprefix("sh:")):
            yield SH.severity, severity
        yield from ((DESCANT.vocabulary, literal(name)) for name in _listed(row.get("vocabulary", "")))
        yield from ((SH.node, self._shape(name)) for name in re.findall(r"[^\s,;|]+", row.get("valueshape", "")))
        types = frozenset(re.findall("[a-z]+", row.get("valuenodetype", "").lower().replace("uri", "iri")))
        if types in _NODE_KINDS and not ("valueshape" in row and types == {"iri"}):
            yield SH.nodeKind, _NODE_KINDS[types]
        elif types - {"iri", "literal", "bnode"}:
            self._not_used(row, "valuenodetype", "it is not IRI, literal or bnode")
        datatypes = self._datatypes(row, types)
        if len(datatypes) == 1:
            yield SH.datatype, datatypes[0]
        elif datatypes:
            yield SH["or"], self._list([self._node(SH.datatype, each) for each in datatypes])
        if "valueconstraint" in row:
            has_addresses = not (types or datatypes) and bool(re.match("<?https?://", row["valueconstraint"]))
            of_iris = path in (RDF.type, SKOS.inScheme) or types == {"iri"} or has_addresses
            yield from self._constraint(row, of_iris, datatypes)

    def _datatypes(self, row: Cells, types: frozenset[str]) -> list[Term]:
        names = re.findall(r"[^\s,;|]+", row.get("valuedatatype", ""))
        found = [_BY_NAME.get(re.split("[:#]", name)[-1].strip(">").lower()) for name in names]
        if names and types and "literal" not in types:
            self._not_used(row, "valuedatatype", "only a literal has a datatype")
        elif None in found:
            self._not_used(row, "valuedatatype", "it is not a datatype that can be checked")
        else:
            return list(filter(None, found))
        return []

    def _constraint(self, row: Cells, of_iris: bool, datatypes: list[Term]) -> Iterator[tuple[Term, Term]]:
        given, kind = row["valueconstraint"], _key(row.get("valueconstrainttype", ""))
        suffix = f"^^{datatypes[0]}" if datatypes and datatypes[0] not in (XSD.string, RDF.langString) else ""
        if kind in ("", "picklist"):
            texts = _listed(given) if kind or of_iris else [given]
            terms = [self._iri(text) if of_iris else literal(text) + suffix for text in texts]
            is_class = self._iri(row["propertyid"]) == RDF.type
            yield (SH.hasValue, terms[0]) if is_class and terms else (SH["in"], self._list(terms))
        elif kind in ("iristem", "uristem"):
            stems = [plain(self._iri(stem)) for stem in re.findall(r"[^\s,;|]+", given)]
            yield from ((DESCANT.vocabulary, literal(stem)) for stem in stems)
            # A label is judged by the vocabulary, and a URI by its beginning as well.
            pattern = "|".join("^" + re.sub(r"[.?*+()\[\]$]", r"\\\g<0>", stem) for stem in stems)
            yield SH["or"], self._list([self._node(SH.pattern, literal(pattern)), self._node(SH.nodeKind, SH.Literal)])
        elif kind in ("pattern", "regex"):
            yield SH.pattern, literal(given[1:-1] if re.fullmatch("/.+/", given) else given)
        elif kind == "languagetag":
            yield SH.languageIn, self._list([literal(tag) for tag in re.findall(r"[\w-]+", given)])
        elif kind == "vocabulary":
            yield from ((DESCANT.vocabulary, literal(name)) for name in _listed(given))
        elif kind in _LIMITS and re.fullmatch("[0-9]+" if "length" in kind else r"-?[0-9]+(\.[0-9]+)?", given):
            yield _LIMITS[kind], f'"{given}"^^{XSD.decimal if "." in given else XSD.integer}'
            if "inclusive" in kind and not datatypes:
                yield SH.datatype, XSD.decimal
        else:
            self._not_used(row, "valueconstraint", f"it cannot be read as {row['valueconstrainttype']}")

    def _boolean(self, row: Cells, column: str) -> bool | None:
        if column in row and row[column].lower() not in _BOOLEANS:
            self._not_used(row, column, "it is neither true nor false")
        return _BOOLEANS.get(row.get(column, "").lower())

    def _not_used(self, row: Cells, column: str, reason: str) -> None:
        self.notes.append(f'Row {self._line}: "{row[column]}" under {column} is not used, since {reason}.')

    def _iri(self, name: str) -> Term:
        prefix, colon, rest = name.strip("<>").partition(":")
        if colon and (rest.startswith("//") or prefix in ("urn", "info")):
            return iri(name.strip("<>"))
        if colon and prefix in self._prefixes:
            return iri(self._prefixes[prefix] + quote(rest.strip(), safe="/#"))
        if colon and prefix:
            self.notes.append(f"The prefix {prefix}: is not known, so in RDF it stands for <{_LOCAL}{quote(prefix)}/>.")
        return iri(_LOCAL + "/".join(re.sub(r"[^\w-]", "_", part.strip()) for part in (prefix, rest) if part))

    def _shape(self, name: str) -> Term:
        return f"<{HOME}shapes/own/{quote(name.strip('#:@<> '), safe='')}>"

    def _node(self, predicate: Term, o: Term) -> Term:
        self._triples.append((node := next(self._blank_nodes), predicate, o))
        return node

    def _list(self, terms: list[Term]) -> Term:
        head = RDF.nil
        for term in reversed(terms):
            node = self._node(RDF.first, term)
            self._triples.append((node, RDF.rest, head))
            head = node
        return head

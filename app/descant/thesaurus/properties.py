"""The SKOS properties grouped by role, and the properties and classes of other ontologies that imply them."""

from typing import Literal

from descant.rdf.namespaces import DC, DCAT, DCT, DESCANT, FOAF, GVP, ISOTHES, MADS, OWL, RDF, RDFS, SKOS, SKOSXL, VOID
from descant.rdf.terms import Term

LinkType = Literal["generic", "partitive", "instance", "untyped"]
LabelKind = Literal["prefLabel", "altLabel", "hiddenLabel"]

_TYPE_SUFFIXES: dict[LinkType, str] = {"generic": "Generic", "partitive": "Partitive", "instance": "Instantial"}
TYPED_BROADER = {kind: DESCANT[f"broader{suffix}"] for kind, suffix in _TYPE_SUFFIXES.items()}
TYPED_NARROWER = {kind: DESCANT[f"narrower{suffix}"] for kind, suffix in _TYPE_SUFFIXES.items()}
BROADER_TAGS: dict[LinkType, str] = {"generic": "BTG", "partitive": "BTP", "instance": "BTI", "untyped": "BT"}

LABELS: dict[LabelKind, Term] = {
    "prefLabel": SKOS.prefLabel,
    "altLabel": SKOS.altLabel,
    "hiddenLabel": SKOS.hiddenLabel,
}
XL_LABELS = {SKOS[name]: SKOSXL[name] for name in LABELS}

NOTES = {
    name: SKOS[name]
    for name in ("definition", "scopeNote", "example", "note", "historyNote", "editorialNote", "changeNote")
}
MAPPINGS = {name: SKOS[name] for name in ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")}
SEMANTIC_RELATIONS = (SKOS.broader, SKOS.narrower, SKOS.related)

INVERSE_PAIRS = (
    (SKOS.broader, SKOS.narrower),
    (SKOS.broaderTransitive, SKOS.narrowerTransitive),
    (SKOS.related, SKOS.related),
    (SKOS.topConceptOf, SKOS.hasTopConcept),
    (SKOS.exactMatch, SKOS.exactMatch),
    (SKOS.closeMatch, SKOS.closeMatch),
    (SKOS.relatedMatch, SKOS.relatedMatch),
    (SKOS.broadMatch, SKOS.narrowMatch),
    (DCT.isReplacedBy, DCT.replaces),
    *((TYPED_BROADER[kind], TYPED_NARROWER[kind]) for kind in _TYPE_SUFFIXES),
)


def _sub_properties() -> list[tuple[Term, Term]]:
    pairs = [(SKOS.topConceptOf, SKOS.inScheme), (MADS.useInstead, DCT.isReplacedBy)]
    for direction in ("broader", "narrower"):
        for suffix in _TYPE_SUFFIXES.values():
            name = direction + suffix
            pairs += [(DESCANT[name], SKOS[direction]), (GVP[name], DESCANT[name])]
            pairs += [(DESCANT[name], ISOTHES[name]), (ISOTHES[name], DESCANT[name])]
        pairs.append((ISOTHES[f"{direction}Instantive"], DESCANT[f"{direction}Instantial"]))
        pairs += [(GVP[direction + rank], SKOS[direction]) for rank in ("", "Preferred", "NonPreferred")]
    return pairs


# SKOS also makes broadMatch a sub-property of broader. Descant does not, so a mapping is never part of the hierarchy.
SUB_PROPERTIES = tuple(_sub_properties())

SUB_CLASSES = (
    (SKOS.OrderedCollection, SKOS.Collection),
    (ISOTHES.ConceptGroup, SKOS.Collection),
    (ISOTHES.ThesaurusArray, SKOS.Collection),
    (GVP.Concept, SKOS.Concept),
)
DEPRECATED_CLASSES = frozenset({MADS.DeprecatedAuthority, GVP.ObsoleteSubject})


def schema_org(name: str) -> tuple[Term, Term]:
    """Returns a term of schema.org, which is written with either http or https."""
    return f"<http://schema.org/{name}>", f"<https://schema.org/{name}>"


TITLES = (
    *(SKOS.prefLabel, RDFS.label, DCT.title, DC.title, FOAF.name, *schema_org("name")),
    *("<http://www.w3.org/2006/vcard/ns#fn>", MADS.authoritativeLabel, SKOSXL.literalForm, RDF.value),
)
"""The properties that name a resource of any kind, best first."""
DATASET_CLASSES = frozenset({OWL.Ontology, VOID.Dataset, DCAT.Dataset, *schema_org("Dataset")})

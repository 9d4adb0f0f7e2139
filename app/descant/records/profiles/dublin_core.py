"""Says which of the fifteen Dublin Core elements a property is, or refines."""

from descant.rdf.namespaces import DC, DCT
from descant.rdf.terms import Term
from descant.validation.catalogue import local_name

# These are the sub-properties that DCMI Metadata Terms declares.
_REFINEMENTS = {
    "title": "alternative",
    "creator": "",
    "subject": "",
    "description": "abstract tableOfContents",
    "publisher": "",
    "contributor": "",
    "date": "available created dateAccepted dateCopyrighted dateSubmitted issued modified valid",
    "type": "",
    "format": "extent medium",
    "identifier": "bibliographicCitation",
    "source": "",
    "language": "",
    "relation": "conformsTo hasFormat hasPart hasVersion isFormatOf isPartOf isReferencedBy isReplacedBy "
    "isRequiredBy isVersionOf references replaces requires",
    "coverage": "spatial temporal",
    "rights": "accessRights license",
}
NAMES = tuple(_REFINEMENTS)
REFINED = {term: name for name, terms in _REFINEMENTS.items() for term in (name, *terms.split())}


def element_of(predicate: Term | None) -> str | None:
    return REFINED.get(local_name(predicate)) if predicate and (predicate in DC or predicate in DCT) else None

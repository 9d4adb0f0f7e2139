"""The RDF namespaces that Descant understands. For example, `SKOS.broader` is the term for skos:broader."""

from descant.rdf.terms import Term


class Namespace:
    def __init__(self, base: str) -> None:
        self.base = base

    def __getitem__(self, name: str) -> Term:
        return f"<{self.base}{name}>"

    def __getattr__(self, name: str) -> Term:
        if name.startswith("_"):
            raise AttributeError(name)
        term = self.__dict__[name] = self[name]
        return term

    def __contains__(self, term: Term) -> bool:
        return term.startswith(self.base, 1)


# The .example domain is reserved (RFC 2606), so these names claim nothing that belongs to anyone.
HOME = "https://descant.example/"

DESCANT = Namespace(f"{HOME}ontology#")
CC = Namespace("http://creativecommons.org/ns#")
DC = Namespace("http://purl.org/dc/elements/1.1/")
DCAT = Namespace("http://www.w3.org/ns/dcat#")
DCT = Namespace("http://purl.org/dc/terms/")
FOAF = Namespace("http://xmlns.com/foaf/0.1/")
GVP = Namespace("http://vocab.getty.edu/ontology#")
ISOTHES = Namespace("http://purl.org/iso25964/skos-thes#")
LINK = Namespace(f"{HOME}links#")
MADS = Namespace("http://www.loc.gov/mads/rdf/v1#")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
SH = Namespace("http://www.w3.org/ns/shacl#")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
SKOSXL = Namespace("http://www.w3.org/2008/05/skos-xl#")
SM = Namespace(f"{HOME}sheet-music#")
VOID = Namespace("http://rdfs.org/ns/void#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")

TRUE = f'"true"^^{XSD.boolean}'
FALSE = f'"false"^^{XSD.boolean}'

PREFIXES = {
    "descant": DESCANT.base,
    "dct": DCT.base,
    "isothes": ISOTHES.base,
    "link": LINK.base,
    "owl": OWL.base,
    "rdf": RDF.base,
    "rdfs": RDFS.base,
    "sh": SH.base,
    "skos": SKOS.base,
    "skosxl": SKOSXL.base,
    "sm": SM.base,
    "xsd": XSD.base,
}


def shorten(term: Term) -> str:
    """Returns a term as a message shows it, with a well-known prefix where one fits."""
    for prefix, base in PREFIXES.items():
        if term.startswith(f"<{base}"):
            return f"{prefix}:{term[len(base) + 1 : -1]}"
    return term

"""What several answers tell of a concept or a group."""

from descant.api.vocabulary import Vocabulary
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import is_literal, plain
from descant.thesaurus import browsing
from descant.thesaurus.entries import linked
from descant.thesaurus.thesaurus import Thesaurus
from descant.web.skosmos.bodies import compact


def notation(thesaurus: Thesaurus, uri: str) -> str | None:
    return min(map(plain, filter(is_literal, thesaurus.describe(uri).get(SKOS.notation, ()))), default=None)


def types(thesaurus: Thesaurus, uri: str) -> list[str]:
    """SKOS's own come first."""
    found = map(compact, linked(thesaurus.describe(uri), RDF.type))
    return sorted(found, key=lambda name: not name.startswith("skos:"))


def has_children(thesaurus: Thesaurus, uri: str) -> bool:
    entries = thesaurus.index.entries
    narrower = (child for entry in entries([uri]).values() for child, _ in entry.narrower)
    return any(browsing.branches(thesaurus, {child: None}, ()) for child in narrower)


def schemes(vocabulary: Vocabulary) -> list[str]:
    """Clients expect a scheme, so the vocabulary's graph stands as one if none is declared."""
    return vocabulary._browsable.index.groups("scheme") or [vocabulary.info.graph]


def homes(thesaurus: Thesaurus, uri: str, among: list[str]) -> list[str]:
    """The schemes that a concept is in. One that is in none of them counts as in all."""
    return [scheme for scheme in linked(thesaurus.describe(uri), SKOS.inScheme) if scheme in among] or among

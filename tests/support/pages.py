"""An address for each kind of page, in a store with the samples."""

from support import MEDIA

PAGES = [
    "/",
    "/search?q=violonc",
    "/vocabularies/places",
    "/vocabularies/media/index?start=v",
    "/vocabularies/media/collections",
    "/vocabularies/media/schemes",
    "/vocabularies/media/about",
    "/vocabularies/media/findings",
    "/vocabularies/media/history",
    "/vocabularies/places/changes",
    "/vocabularies/places/concept?label=Vatican+City",
    "/vocabularies/media/concept?label=saxophone",
    "/vocabularies/media/concept?label=obo",
    f"/vocabularies/media/explosion?uri={MEDIA}reed-instrument",
    f"/vocabularies/media/edit/change?uri={MEDIA}cello",
    f"/vocabularies/media/edit/link?uri={MEDIA}cello",
    "/records?instrumentation=reed+instrument",
    "/collections/sheet-music",
    "/collections/sheet-music/record?key=sample-001",
    "/collections/sheet-music/review",
    "/catalogue?collection=sheet-music&key=sample-001",
    "/music/access-point?title=Sonatas&medium.term=oboe",
    "/music/access-point/check?q=Sonatas,+violoncello",
    "/music/heading?q=Tuba+music+(Jazz)",
    "/music/derive?example=true",
    "/query?query=SELECT+*+{?s+skos:prefLabel+?o}+LIMIT+3",
    *("/validate", "/load", "/sign-in", "/docs"),
]

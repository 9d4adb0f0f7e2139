"""Builds one result of a Skosmos search or lookup."""

from typing import Any

from pydantic import ConfigDict

from descant.api.vocabulary import Vocabulary
from descant.errors import InputError
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import is_literal, language, plain
from descant.thesaurus import properties
from descant.thesaurus.entries import linked
from descant.thesaurus.label_search import LabelHit
from descant.thesaurus.languages import in_languages
from descant.web.skosmos.bodies import Labelled, notation_of, types_of

_LINKS = ("broader", "narrower", "related", "inScheme", "topConceptOf", *properties.MAPPINGS)
_FIELDS = (*properties.LABELS, "notation", *_LINKS, *properties.NOTES)


class SkosmosHit(Labelled):
    """A search result. `lang` is the language of the label that matched. A label is a list if `fields` asked for it."""

    model_config = ConfigDict(extra="allow")

    type: list[str]
    lang: str
    vocab: str
    altLabel: str | list[str] | None = None
    hiddenLabel: str | list[str] | None = None
    matchedPrefLabel: str | None = None
    notation: str | None = None


def checked_fields(given: str) -> list[str]:
    fields = list(dict.fromkeys(given.split()))
    for field in fields:
        if field not in _FIELDS:
            raise InputError(f"Unknown field {field!r}. Choose from: {', '.join(_FIELDS)}")
    return fields


def hit(vocabulary: Vocabulary, name: LabelHit, shown_in: tuple[str, ...], fields: list[str]) -> SkosmosHit:
    """Builds the result for a label that matched, in that label's language unless `shown_in` names another."""
    wanted = (*shown_in, name.lang) if name.lang else shown_in
    is_shown = name.kind == "prefLabel" and not shown_in
    label = name.text if is_shown else vocabulary.label(name.uri, lang=wanted) or name.uri
    members: dict[str, Any] = {"notation": notation_of(vocabulary, name.uri)}
    if name.kind != "prefLabel":
        members[name.kind] = name.text
    elif name.text != label:
        members["matchedPrefLabel"] = name.text
    for field in fields:
        members |= _field(vocabulary, name.uri, field, wanted)
    types = types_of(vocabulary, name.uri)
    return SkosmosHit(uri=name.uri, prefLabel=label, type=types, lang=name.lang or "", vocab=name.vocab, **members)


def _field(vocabulary: Vocabulary, uri: str, field: str, wanted: tuple[str, ...]) -> dict[str, Any]:
    said = vocabulary.describe(uri)
    texts = sorted(filter(is_literal, said.get(SKOS[field], ())))
    values: list[Any] = []
    if field == "prefLabel":
        return {"prefLabels": {language(text): plain(text) for text in texts}}
    if field in _LINKS:
        others = vocabulary.in_order(linked(said, SKOS[field]), lang=wanted)
        titles = {other.uri: other.prefLabel or vocabulary.label(other.uri, lang=wanted) for other in others}
        values = [{"uri": other, "prefLabel": title} if title else {"uri": other} for other, title in titles.items()]
    elif field != "notation":  # Every hit has its notation already.
        values = [plain(text) for text in texts if in_languages(language(text), wanted)]
    return {field: values} if values else {}

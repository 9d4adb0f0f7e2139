"""A whole concept as one form, and the operations that turn a concept as it is into the concept as it should be."""

import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from descant.errors import InputError
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import Term, is_literal, language, literal, plain
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.operations import LinkValue, Relation, TextKind, TextValue
from descant.thesaurus.editing.style import EditStyle
from descant.thesaurus.editing.texts import Texts
from descant.thesaurus.editing.value_changes import rewordings
from descant.thesaurus.entries import linked, steps
from descant.thesaurus.properties import NOTES, TYPED_BROADER

Json = dict[str, Any]
_Text = tuple[str, Term]
"""The kind of a label or note, and its literal."""


class ConceptForm(BaseModel):
    """A concept's labels, notations, notes and links. A new concept needs no `uri`, and blank texts are ignored."""

    model_config = ConfigDict(extra="forbid")

    uri: str | None = None
    texts: list[TextValue] = Field([], description="In any languages.")
    links: list[LinkValue] = Field([], description="Narrower concepts are left as they are.")


def parse_form(given: Mapping[str, Any] | ConceptForm) -> ConceptForm:
    try:
        return ConceptForm.model_validate(given)
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors()[:5])
        raise InputError(f"This is not a concept's form. {'; '.join(faults)}") from error


def form_of(state: Draft, concept: Term) -> ConceptForm:
    reader, said = Texts(state, EditStyle(), ""), state.node(concept).entailed
    texts = [
        TextValue(kind=kind, text=plain(text), lang=reader.language_of(concept, SKOS[kind], text))
        for kind in get_args(TextKind)
        for text in filter(is_literal, reader.of(concept, SKOS[kind]))
    ]
    links = [LinkValue(relation="broader", target=uri, type=t) for uri, t in steps(said, SKOS.broader, TYPED_BROADER)]
    for relation in (each for each in get_args(Relation) if each not in ("broader", "narrower")):
        links += [LinkValue(relation=relation, target=uri, type=None) for uri in linked(said, SKOS[relation])]
    return ConceptForm(uri=plain(concept), texts=texts, links=links)


def creation(form: ConceptForm, default_language: str, top: bool) -> Json:
    """Returns the operation that adds a concept. `top` says whether one that has no broader concept is a top one."""
    texts = [_as_fields(kind, literal(plain(t).strip(), language(t))) for kind, t in _texts(form, default_language)]
    preferred = [text for text in texts if text["kind"] == "prefLabel"]
    if not preferred:
        raise InputError("A concept needs a preferred label in at least one language")
    first = next((text for text in preferred if text["lang"] == default_language), preferred[0])
    parents = [link.target for link in form.links if link.relation == "broader"]
    schemes = [link.target for link in form.links if link.relation in ("topConceptOf", "inScheme")]
    links = [link for link in form.links if link.relation != "broader" or link.type not in (None, "untyped")]
    is_top = top and not parents and all(link.relation != "topConceptOf" for link in links)
    optional = {
        "uri": form.uri,
        "broader": parents,
        "scheme": schemes[0] if schemes else None,
        "top": is_top,
        "texts": [text for text in texts if text is not first],
        "links": [link.model_dump(exclude_none=True) for link in links],
    }
    given = {name: value for name, value in optional.items() if value}
    return {"op": "create", "prefLabel": first["text"], "lang": first["lang"], **given}


def changes(was: ConceptForm, wanted: ConceptForm, default_language: str) -> list[Json]:
    """Returns the operations that make the differences between two forms of one concept, and touch nothing else."""
    if not was.uri or wanted.uri not in (None, was.uri):
        raise InputError("Both forms must be of one concept, whose URI cannot change")
    old, new = _texts(was, default_language), _texts(wanted, default_language)
    gone, come = [text for text in old if text not in new], [text for text in new if text not in old]
    written = {(each.kind, _typed(each, default_language)): each.text for each in was.texts}
    operations = [*_text_changes(gone, come, written), *_link_changes(was.links, wanted.links)]
    return [{"op": operation["op"], "uri": was.uri} | operation for operation in operations]


def _texts(form: ConceptForm, default_language: str) -> list[_Text]:
    return list(dict.fromkeys((each.kind, _typed(each, default_language)) for each in form.texts if each.text.strip()))


def _typed(value: TextValue, default_language: str) -> Term:
    """Returns a text as it is compared. A browser sends every line break as CR LF, which is no change."""
    text = unicodedata.normalize("NFC", value.text.replace("\r\n", "\n").replace("\r", "\n"))
    return literal(text, "" if value.kind == "notation" else default_language if value.lang is None else value.lang)


def _as_fields(kind: str, text: Term) -> Json:
    return {"kind": kind, "text": plain(text), "lang": language(text)}


def _family(kind: str) -> str:
    return "Note" if kind in NOTES else "Label"


def _text_changes(gone: list[_Text], come: list[_Text], written: Mapping[Any, str]) -> Iterator[Json]:
    """Revises a text where another is clearly its heir, so that its resource stays, and removes or adds the rest."""
    pairs = _heirs(gone, come)
    for old in gone:
        fields = _as_fields(*old) | {"text": written[old]}
        if new := pairs.get(old):
            revised = {"newKind": new[0], "newText": plain(new[1]).strip(), "newLang": language(new[1])}
            differing = {name: value for name, value in revised.items() if value != fields[name[3:].lower()]}
            yield {"op": f"revise{_family(old[0])}", **fields, **differing}
        else:
            yield {"op": f"remove{_family(old[0])}", **fields}
    for kind, text in (each for each in come if each not in pairs.values()):
        yield {"op": f"add{_family(kind)}", **_as_fields(kind, text), "text": plain(text).strip()}


def _heirs(gone: list[_Text], come: list[_Text]) -> dict[_Text, _Text]:
    pairs: dict[_Text, _Text] = {}
    for old in gone:
        free = [new for new in come if new not in pairs.values()]
        moved = (new for new in free if new[1] == old[1] and _family(new[0]) == _family(old[0]))
        retagged = (new for new in free if new[0] == old[0] and plain(new[1]) == plain(old[1]))
        if heir := next(moved, None) or next(retagged, None):
            pairs[old] = heir
    for kind, lang in dict.fromkeys((kind, language(text)) for kind, text in gone):
        olds, news = (
            [text for k, text in side if (k, language(text)) == (kind, lang) and (k, text) not in taken]
            for side, taken in ((gone, set(pairs)), (come, set(pairs.values())))
        )
        pairs |= {(kind, old): (kind, new) for old, new in rewordings(olds, news)}
    return pairs


def _link_changes(was: list[LinkValue], wanted: list[LinkValue]) -> Iterator[Json]:
    kept = {(link.relation, link.target) for link in wanted}
    kept |= {("inScheme", link.target) for link in wanted if link.relation == "topConceptOf"}
    had = {(link.relation, link.target) for link in was}
    for relation, target in sorted(had - kept):
        if relation == "topConceptOf" and ("inScheme", target) in had - kept:
            continue
        yield {"op": "removeLink", "relation": relation, "target": target}
        # Being a top concept may have been the only statement of being in the scheme.
        if relation == "topConceptOf" and ("inScheme", target) in kept:
            yield {"op": "addLink", "relation": "inScheme", "target": target}
    for link in wanted:
        if (link.relation, link.target) not in had or (link.type and link not in was):
            yield {"op": "addLink", **link.model_dump(exclude_none=True)}

"""Analyses and builds LCSH music headings, and drafts their authority records."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Literal, get_args

from descant.api.music_sources import media_thesaurus, subject_thesauri
from descant.api.store import Store
from descant.errors import InputError
from descant.formats import writing
from descant.music.headings import drafting, marc_writing, requests, skos
from descant.music.headings.cataloguer import Cataloguer
from descant.music.headings.drafting import StyleUse
from descant.music.headings.parts import Kind
from descant.music.headings.requests import MediumLike
from descant.music.headings.results import DraftRecord, Heading

StyleChoice = Literal[StyleUse, "none"]


def analyse_heading(
    text: str,
    *,
    kind: Kind | None = None,
    store: Store | None = None,
    media_vocab: str | None = None,
    lcsh_vocab: str | None = None,
) -> Heading:
    """Takes a heading apart, and says whether it needs an authority record.

    `kind` says what a term is, where neither Descant nor the loaded LCSH knows it.
    """
    cataloguer = _cataloguer(store, media_vocab, lcsh_vocab)
    return cataloguer.analyse(requests.checked(text, "heading"), requests.choice(kind, get_args(Kind), "kind"))


def build_heading(
    *,
    form: str | None = None,
    media: MediumLike | Sequence[MediumLike] = (),
    accompaniment: MediumLike | Sequence[MediumLike] = (),
    unaccompanied: bool = False,
    style: str | None = None,
    language: str | None = None,
    arranged: bool = False,
    instrument: str | None = None,
    subdivisions: str | Sequence[str] = (),
    store: Store | None = None,
    media_vocab: str | None = None,
    lcsh_vocab: str | None = None,
) -> Heading:
    """Puts a heading together, from media in any order. With no form, the media decide how it begins.

    A medium is text, such as "violins (2)", or has `term` and any of `count`, `hands`, `parts`, `players`, `family`.
    """
    cataloguer = _cataloguer(store, media_vocab, lcsh_vocab)
    parts = requests.parts(
        cataloguer.lexicon,
        form,
        media,
        accompaniment,
        unaccompanied,
        style,
        language,
        arranged,
        instrument,
        subdivisions,
    )
    return cataloguer.build(parts)


def draft_heading_record(
    text: str,
    *,
    kind: Kind | None = None,
    style_use: StyleChoice | Collection[StyleChoice] | None = None,
    store: Store | None = None,
    media_vocab: str | None = None,
    lcsh_vocab: str | None = None,
) -> DraftRecord:
    """Drafts a heading's authority record, as MARC and as SKOS. Writes nothing.

    `style_use` says where a style is needed as a qualifier: "solo", "instruction", a list of both, or "none".
    """
    given = [style_use] if isinstance(style_use, str) else list(style_use or ())
    for use in given:
        requests.choice(use, get_args(StyleChoice), "style use")
    uses = [use for use in given if use != "none"] if given else None
    kind = requests.choice(kind, get_args(Kind), "kind")
    cataloguer = _cataloguer(store, media_vocab, lcsh_vocab)
    record = drafting.draft(cataloguer, requests.checked(text, "heading"), kind, uses)
    return DraftRecord(
        **vars(record),
        marc=marc_writing.as_text(record.fields, record.subdividedGeographically),
        marcxml=marc_writing.as_marcxml(record.fields, record.subdividedGeographically, date.today()),
        turtle=writing.write(set(skos.triples(record)), writing.TURTLE).decode(),
    )


def _cataloguer(store: Store | None, media_vocab: str | None, lcsh_vocab: str | None) -> Cataloguer:
    if store is None and (named := media_vocab or lcsh_vocab):
        raise InputError(f"There is no store in which to find the vocabulary {named!r}")
    return Cataloguer(media_thesaurus(store, media_vocab), subject_thesauri(store, lcsh_vocab))

"""Drafts the authority record that section 1 of H 250 calls for."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Literal

from descant.errors import InputError
from descant.music.headings import building, forms, sections, subdivisions, terms
from descant.music.headings.building import Scoring
from descant.music.headings.cataloguer import Cataloguer
from descant.music.headings.lcsh import Lcsh
from descant.music.headings.parts import Kind, Parts
from descant.music.headings.results import Component, Field, Record, Remarks
from descant.thesaurus.labels import fold

# A style can be needed as a qualifier in headings for a solo instrument, or in instructional subdivisions.
StyleUse = Literal["solo", "instruction"]
Subfields = list[tuple[str, str]]

_DRAFTS = "https://descant.example/drafts/"
_QUALIFIERS = {"dance-music": " (Music)", "sacred-text": " (Music)", "dance": " (Dance)"}


def placeholder(heading: str) -> str:
    """Returns a temporary URI for a heading that is not established."""
    return _DRAFTS + re.sub(r"\W+", "-", fold(heading))


def draft(cataloguer: Cataloguer, text: str, kind: Kind | None, uses: Collection[StyleUse] | None) -> Record:
    lcsh, remarks = cataloguer.lcsh, Remarks()
    main, added = subdivisions.split(text)
    if added:
        remarks.note("Subdivisions need no record, so this is the record for the main heading.")
    main = _qualified(main, kind, lcsh, remarks)
    if kind == "dance":
        remarks.cite(sections.DANCE.rule)
        remarks.note("A heading that is already established for the music of this dance stays as it is.")
        return _finished(Record(placeholder(main), main), [], "i", remarks)

    found = cataloguer.analyse(main, kind)
    if found.verdict in ("invalid", "not-music") or not found.heading:
        advice = f" Use {found.heading!r}." if found.heading else "".join(f" {note}" for note in found.notes[-1:])
        raise InputError(f"No record can be drafted for {text!r}. {found.reason}{advice}", verdict=found.verdict)
    remarks.notes += found.notes
    remarks.questions += found.questions
    if found.concept:
        remarks.note(f"It is already established in {found.concept.vocab}. Compare this draft with that record.")
    record = Record(found.concept.uri if found.concept else placeholder(found.heading), found.heading)
    parts = Parts(
        found.form, (), (), found.unaccompanied, found.style, found.language, found.arranged, found.instrument
    )
    scoring = Scoring(parts, found.media, found.accompaniment)
    section = sections.section_of(scoring, kind, remarks)
    see_also: Subfields = []
    if section.is_pattern:
        remarks.cite("H 250 1.c.(5)")
        remarks.note("A pattern heading needs no record. One is made only to show a new medium, with no references.")
    elif section == sections.DUET:
        record.variants = _duet_references(scoring)
    elif section == sections.LANGUAGE:
        record.variants = [f"{parts.language} {terms.uncapitalized(parts.form or '')}"]
    elif section == sections.STYLED:
        _relate_to_style(record, scoring, lcsh, remarks)
    elif section == sections.RECORDED:
        _relate_to_live_part(record, scoring, lcsh)
    elif section == sections.TYPE and (kind == "style" or uses is not None or record.heading in forms.STYLES.values()):
        see_also = _style_references(record, uses, remarks)
    if section in (sections.TYPE, sections.DANCE, sections.SACRED_TEXT, sections.LANGUAGE):
        _ask_about_type(record.heading, scoring, section, remarks)
    return _finished(record, see_also, "a" if section == sections.RECORDED else "i", remarks)


def _qualified(main: str, kind: Kind | None, lcsh: Lcsh, remarks: Remarks) -> str:
    """Adds the qualifier (Music) or (Dance) if the kind of term calls for one."""
    qualifier = _QUALIFIERS.get(kind or "")
    if not qualifier:
        return main
    if kind == "dance-music" and (main in forms.DANCES or ((old := lcsh.preferred(main)) and lcsh.is_under_music(old))):
        remarks.note("The qualifier (Music) is not added to a heading that is already established without it.")
        return main
    return terms.capitalized(main.removesuffix(" (Music)").removesuffix(" (Dance)")) + qualifier


def _duet_references(scoring: Scoring) -> list[str]:
    if len(scoring.media) == 2:
        return [building.pair_heading(scoring.media[::-1])]
    medium = scoring.media[0]
    return [] if medium.hands or medium.players else [terms.capitalized(f"{medium.term} duets")]


def _relate_to_style(record: Record, scoring: Scoring, lcsh: Lcsh, remarks: Remarks) -> None:
    qualifier, instrument = scoring.parts.style or "", scoring.media[0].term
    if fold(qualifier) in forms.TECHNIQUES:
        remarks.ask(f"What scope note explains {qualifier!r}? It is a technique, so no style is its broader term.")
        return
    style = lcsh.style(qualifier)
    record.broader = [style]
    record.scopeNote = f"This heading is assigned to {_in_prose(style.heading)} for unaccompanied {instrument}"
    if style.uri is None and fold(qualifier) not in forms.STYLES:
        remarks.ask(f"Is {style.heading!r} the heading for the style? It must be established too.")


def _relate_to_live_part(record: Record, scoring: Scoring, lcsh: Lcsh) -> None:
    media = scoring.media
    if all(medium.family == "voice" for medium in media):
        general = ["Songs" if m.term == "voice" else f"Songs ({terms.capitalized(m.term)})" for m in media]
        doing = "sings the voice part"
    else:
        general = [building.music_for(medium.term) for medium in media]
        doing = f"plays the {' and '.join(medium.term for medium in media)} part{'s' if len(media) > 1 else ''}"
    record.related = [lcsh.component(heading) for heading in general]
    record.scopeNote = f"Here are entered musical sound recordings to be played while a live performer {doing}."


def _style_references(record: Record, uses: Collection[StyleUse] | None, remarks: Remarks) -> Subfields:
    """Returns the subfields of a style's general see-also reference (field 360), and sets any scope note."""
    if uses is None:
        remarks.ask("Is the style needed as a qualifier for solo instruments, for instructional works, or for neither?")
        return []
    qualifier = record.heading.removesuffix(" (Music)")
    qualifier = qualifier if fold(qualifier) in forms.STYLES else qualifier.removesuffix(" music")
    lead = []
    if "solo" in uses:
        lead.append(f'headings for music of individual instruments followed by the qualifier "({qualifier})"')
        record.scopeNote = f"This heading is assigned to {_in_prose(record.heading)} for two or more performers"
    if "instruction" not in uses:
        return [("i", phrase) for phrase in lead]
    methods, studies = (f"{name} ({qualifier})" for name in forms.STYLED_SUBDIVISIONS)
    under = "under individual musical instruments and families of instruments"
    return [
        ("i", " and the ".join([*lead, "subdivisions"])),
        ("a", methods),
        ("i", "and"),
        ("a", studies),
        ("i", under),
    ]


def _ask_about_type(heading: str, scoring: Scoring, section: sections.Section, remarks: Remarks) -> None:
    form = scoring.form
    if (form and form.category == "instrumental") or heading == "Toccatas":
        remarks.note("A generic form of instrumental music has no broader term.")
    elif section != sections.LANGUAGE:
        remarks.ask("Which broader terms apply? H 250 leaves them to the cataloguer.")
    term = heading.partition(" (")[0]
    if not form and section != sections.SACRED_TEXT and not term.endswith(("s", " music", "Music")):
        remarks.ask(f"Is a plural of {term!r} idiomatic? If so, establish the plural.")


def _in_prose(heading: str) -> str:
    return terms.uncapitalized(heading.removesuffix(" (Music)"))


def _finished(record: Record, see_also: Subfields, note_code: str, remarks: Remarks) -> Record:
    """Returns the record with its MARC fields and remarks filled in. `note_code` is the scope note's subfield."""

    def links(found: list[Component], *control: tuple[str, str]) -> list[Field]:
        return [Field("550", [*control, ("a", link.heading)]) for link in found]

    remarks.cite("H 250 3")
    fields = [
        Field("150", [("a", record.heading)]),
        *([Field("360", see_also)] if see_also else []),
        *(Field("450", [("a", variant)]) for variant in record.variants),
        *links(record.broader, ("w", "g")),
        *links(record.related),
        *([Field("680", [(note_code, record.scopeNote)])] if record.scopeNote else []),
    ]
    general = " ".join(value for _, value in see_also) or None
    return replace(record, generalSeeAlso=general, fields=fields, **vars(remarks))

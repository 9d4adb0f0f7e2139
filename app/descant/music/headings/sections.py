"""Finds the section of H 250 that a valid heading falls under, and the other headings that it depends on."""

from collections.abc import Iterator
from typing import NamedTuple

from descant.music.headings import building, forms, statements, subdivisions, terms
from descant.music.headings.building import Scoring
from descant.music.headings.lcsh import Lcsh
from descant.music.headings.parts import Kind
from descant.music.headings.results import Component, HeadingMedium, Remarks
from descant.thesaurus.labels import fold


class Section(NamedTuple):
    """A section of the instructions. A heading under one that `is_pattern` needs no authority record."""

    rule: str
    reason: str
    is_pattern: bool = False


INSTRUMENT = Section("H 1918", "It names an instrument, which is established under H 1918 and not H 250.")
SOLO = Section("H 250 1.a.(1)", "Music for one instrument or performer has a record.")
ENSEMBLE = Section("H 250 1.a.(2)", "Music for a type of ensemble has a record.")
TYPE = Section("H 250 1.a.(3)", "A style, type or genre of music has a record.")
SACRED_TEXT = Section("H 250 1.a.(4)", "The settings of a sacred text have a record.")
COMBINATION = Section("H 250 1.b", "No pattern covers this combination of terms, so it has a record.")
STYLED = Section("H 250 1.b.(1)", "An instrument's music in a style has a record.")
DUET = Section("H 250 1.b.(2)", "Music for two instruments has a record.")
LANGUAGE = Section("H 250 1.b.(3)", "A heading with a language has a record.")
ARRANGED = Section("H 250 1.c.(2)", "Arranged needs a record after a vocal form, or one that implies no medium.")
DANCE = Section("H 250 1.c.(3)(a)", "The music of a dance has a record.")
RECORDED = Section("H 250 1.c.(4)", "Recorded accompaniments has a record for each qualifier.")
ACCOMPANIED = Section(
    "H 250 2.a.(4)", "An established ensemble may be added as accompaniment without a record.", is_pattern=True
)
FREELY_ARRANGED = Section(
    "H 1917.5 7", "Arranged is added freely where the medium is named or implied.", is_pattern=True
)
_BY_KIND = {"dance-music": DANCE, "sacred-text": SACRED_TEXT}


def section_of(scoring: Scoring, kind: Kind | None, remarks: Remarks) -> Section:
    """Returns the section for the main heading, and cites every section that bears on it."""
    parts, form = scoring.parts, scoring.form
    section = _unarranged(scoring, kind)
    if parts.arranged:
        has_medium = scoring.all_media or parts.form in forms.IMPLY_MEDIUM
        free = (has_medium or (form and form.players)) and not (form and form.sung)
        if section.is_pattern:
            remarks.cite(section.rule)
        section = FREELY_ARRANGED if free else ARRANGED
    remarks.cite(section.rule)
    if parts.language:
        remarks.cite("H 250 1.c.(1)")
    if scoring.accompaniment:
        remarks.cite(ACCOMPANIED.rule)
    if (parts.form or scoring.accompaniment) and any(_is_plural_in_lcsh(m) for m in scoring.all_media):
        remarks.cite("H 250 2.c")
    return section


def _unarranged(scoring: Scoring, kind: Kind | None) -> Section:
    """Returns the section that the heading would fall under without ", Arranged"."""
    parts, form = scoring.parts, scoring.form
    if parts.instrument:
        return INSTRUMENT
    if parts.language or parts.style:
        return LANGUAGE if parts.language else STYLED
    if scoring.is_duet:
        return DUET
    if not parts.form:
        if scoring.accompaniment:
            return ACCOMPANIED
        if len(scoring.media) == 1 and scoring.media[0].count == 1:
            return COMBINATION if statements.details(scoring.media[0]) else SOLO if scoring.is_solo else ENSEMBLE
        return ENSEMBLE
    if scoring.is_standard or not (scoring.all_media or parts.unaccompanied):
        if form and (form.players or form.name.startswith("Choruses")):
            return ENSEMBLE
        return _BY_KIND.get(kind or "", TYPE)
    if form and (clause := forms.PATTERN_CLAUSES.get(form.category)) and form.family != "plucked instrument":
        return Section(
            clause, f"A medium of performance may be added to {form.name} without a record.", is_pattern=True
        )
    return RECORDED if form and form.category == "accompaniments" else COMBINATION


def components(scoring: Scoring, section: Section, lcsh: Lcsh) -> Iterator[Component]:
    """Yields the headings that this one depends on: those for its form, language, styles and media."""
    parts = scoring.parts
    if parts.form and (scoring.all_media or parts.language or parts.arranged):
        yield lcsh.component(parts.form)
    if parts.language:
        yield lcsh.language(parts.language)
    for style in filter(None, (parts.style, *map(subdivisions.style_of, parts.subdivisions))):
        if fold(style) not in forms.WAYS_OF_PLAYING:
            yield lcsh.style(style)
    if section not in (SOLO, ENSEMBLE, INSTRUMENT):
        for medium in scoring.all_media:
            if medium.family not in ("voice", "unspecified", "continuo") and medium.term != "chorus":
                name = terms.capitalized(medium.term)
                yield lcsh.component(building.music_for(medium.term), name + terms.HOMOGRAPH_QUALIFIER, name)


def _is_plural_in_lcsh(medium: HeadingMedium) -> bool:
    return not building.music_for(medium.term).endswith(" music")

"""Gives the verdict on a heading that has no fault: it is established, follows a pattern, or needs a record."""

from dataclasses import replace

from descant.music.headings import forms, sections, statements, subdivisions, terms
from descant.music.headings.building import Scoring
from descant.music.headings.lcsh import Lcsh
from descant.music.headings.parts import Kind, Parts, Subdivision
from descant.music.headings.results import Component, Established, Heading, Remarks, Verdict
from descant.music.headings.sections import Section
from descant.thesaurus.labels import fold

_SUBDIVISION_RULES = {"format": "H 250 2.b", "instruction": "H 250 2.e", "place": "H 250 3"}


def judge(main: str, scoring: Scoring, kind: Kind | None, lcsh: Lcsh, remarks: Remarks) -> Heading:
    parts = scoring.parts
    section = sections.section_of(scoring, kind, remarks)
    whole, record = subdivisions.joined(main, parts.subdivisions), lcsh.preferred(main)
    concept = lcsh.preferred(whole) if parts.subdivisions else record
    components = list(sections.components(scoring, section, lcsh))
    if parts.subdivisions and not section.is_pattern:
        components.insert(0, lcsh.component(main))
    for part in parts.subdivisions:
        _remark_on_subdivision(part, parts.instrument is not None, record, lcsh, remarks)

    verdict: Verdict = "pattern" if section.is_pattern else "needs-record"
    reason = section.reason
    if concept:
        verdict, reason, whole = "established", f"It is a heading in {concept.vocab}.", concept.prefLabel
    elif parts.subdivisions:
        verdict, reason = "pattern", "Free-floating subdivisions are added without a record."
        if any(part.kind == "unknown" for part in parts.subdivisions):
            reason = "It needs no record, provided that each subdivision is a place or is free-floating."
        if not (section.is_pattern or record):
            remarks.note(f"The subdivisions need no record, but {main!r} needs one ({section.rule}).")
    if not (concept or record or kind):
        _ask_about_term(scoring, section, remarks)
    components = list(dict.fromkeys(components))
    if not concept:
        _ask_about_media(scoring, remarks)
        _remark_on_components(components, verdict, lcsh, remarks)
    result = heading_result(whole, verdict, reason, scoring, remarks)
    return replace(result, heading=whole, concept=concept, components=components)


def judge_topic(text: str, main: str, added: list[Subdivision], lcsh: Lcsh, remarks: Remarks) -> Heading:
    """Gives the verdict on a heading for music about a topic, such as Insects--Songs and music."""
    whole, components = subdivisions.joined(main, added), [lcsh.component(main)]
    remarks.cite("H 1160")
    verdict: Verdict = "pattern"
    reason = "A free-floating subdivision for music is added to a topic without a record."
    if concept := lcsh.preferred(whole):
        verdict, reason = "established", f"It is a heading in {concept.vocab}."
    else:
        _remark_on_components(components, verdict, lcsh, remarks)
    result = heading_result(text, verdict, reason, Scoring(Parts(subdivisions=added)), remarks)
    return replace(result, heading=whole, concept=concept, components=components)


def heading_result(text: str, verdict: Verdict, reason: str, scoring: Scoring, remarks: Remarks) -> Heading:
    """Returns a result with the heading's parts and remarks. The caller sets `heading`, `concept` and `components`."""
    parts = scoring.parts
    styles = filter(None, (parts.style, *map(subdivisions.style_of, parts.subdivisions)))
    return Heading(
        text,
        verdict,
        reason,
        form=parts.form,
        instrument=parts.instrument,
        media=list(scoring.media),
        accompaniment=list(scoring.accompaniment),
        unaccompanied=parts.unaccompanied,
        style=next(styles, None),
        language=parts.language,
        arranged=parts.arranged or any(part.text.endswith(", Arranged") for part in parts.subdivisions),
        format=[part.text for part in parts.subdivisions if part.kind == "format"],
        subdivisions=list(parts.subdivisions),
        rules=remarks.rules,
        notes=remarks.notes,
        questions=remarks.questions,
    )


def _remark_on_subdivision(
    part: Subdivision, of_instrument: bool, record: Established | None, lcsh: Lcsh, remarks: Remarks
) -> None:
    if rule := _SUBDIVISION_RULES.get(part.kind):
        remarks.cite(rule)
    elif part.kind != "unknown":
        remarks.cite("H 1161" if of_instrument else "H 1160")
    else:
        remarks.cite("H 250 3")
        remarks.ask(f"Is {part.text!r} a place, or a free-floating subdivision? It is not one that Descant lists.")
    if part.kind in ("place", "unknown") and record and lcsh.forbids_place_subdivision(record):
        remarks.note(f"The record for {record.prefLabel!r} allows no place. Propose changing its 008/06 to i.")
    style = subdivisions.style_of(part)
    if style and fold(style) not in forms.STYLES and fold(style) not in forms.WAYS_OF_PLAYING:
        remarks.ask(f"Is {part.text!r} in the subdivision list? The style must be there as well as be a heading.")


def _ask_about_term(scoring: Scoring, section: Section, remarks: Remarks) -> None:
    name = scoring.parts.form or ""
    if section == sections.INSTRUMENT:
        remarks.ask("Does the name also mean something outside music, or another instrument? Then it is qualified.")
    if section != sections.TYPE or scoring.form or name in forms.STYLES.values():
        return
    if name.endswith("(Music)"):
        remarks.ask("Is it a type of music, the music of a dance, or a sacred text? A term of theory is none of them.")
    else:
        remarks.ask("Is it a type of music, or music for an instrument that the thesaurus of media lacks?")


def _ask_about_media(scoring: Scoring, remarks: Remarks) -> None:
    if (
        scoring.form
        and scoring.form.players
        and not scoring.is_standard
        and (standard := statements.standard_combination(scoring.media))
    ):
        remarks.ask(f"Should these instruments be given as {standard!r}? LCSH calls the combination by that name.")
    for medium in scoring.media:
        if medium.family == "voice" and medium.term.endswith(" voice") and medium.term not in terms.SOLO_VOICES:
            remarks.ask(f"Is the {medium.term} high, medium or low? LCSH names a solo voice by its range.")
        unnumbered = medium.count == 1 and medium.term == f"{medium.prefLabel}s"
        if unnumbered and medium.family in ("keyboard", "wind", "plucked", "bowed"):
            remarks.ask(f"How many {medium.term}? The number follows in parentheses.")


def _remark_on_components(components: list[Component], verdict: Verdict, lcsh: Lcsh, remarks: Remarks) -> None:
    missing = "; ".join(component.heading for component in components if component.uri is None)
    if not lcsh.thesauri:
        what = f"these components: {missing}" if missing else "whether it is already established"
        remarks.note(f"No LCSH is loaded, so Descant could not check {what}.")
        return
    loaded = ", ".join(lcsh.thesauri)
    if missing:
        remarks.note(f"Not found in the loaded LCSH ({loaded}), so check that each is established: {missing}.")
    if verdict == "needs-record":
        remarks.note(
            f"The heading was not found in the loaded LCSH ({loaded}). Search all of LCSH before proposing it."
        )

"""Finds what makes a heading invalid: a combination of parts that the rules forbid, or the wrong wording."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from descant.music.headings import building, forms, statements, subdivisions, terms
from descant.music.headings.building import Scoring
from descant.music.headings.lexicon import Lexicon
from descant.music.headings.parts import Parts, Performer
from descant.music.headings.results import Remarks
from descant.thesaurus.labels import fold

_FAMILY_MEMBERS = {"brass": "wind", "woodwind": "wind", "wind": "wind", "string": "bowed"}


class Fault(NamedTuple):
    """A rule that a heading breaks. `instead` has the headings to assign in its place, if the rules give any."""

    rule: str
    reason: str
    instead: tuple[Scoring, ...] = ()


def first_fault(scoring: Scoring, lexicon: Lexicon, remarks: Remarks) -> Fault | None:
    """Returns the first forbidden combination among the heading's parts, or None."""
    for check in (_language, _medium, _style, _accompaniment, _subdivisions):
        if fault := next(check(scoring), None):
            return fault
    return next(_numbers(scoring, lexicon, remarks), None)


def in_subdivisions(scoring: Scoring) -> Fault | None:
    return next(_subdivisions(scoring), None)


def in_wording(main: str, scoring: Scoring, lexicon: Lexicon, remarks: Remarks) -> Fault | None:
    """Returns a fault if the heading as written differs from the one that its parts build.

    Naming a medium by a variant term is not a fault.
    """
    parts, right = scoring.parts, scoring.in_order()
    if parts.instrument:
        return None
    if terms.HOMOGRAPH_QUALIFIER.lower() in main.lower():
        return Fault("H 250 2.d", "A medium drops the qualifier (Musical instrument).", (right,))
    if len(right.media) < len(scoring.media):
        return Fault("H 250 2.c", "A repeated medium is named once, in the plural, with a count.", (right,))
    if list(right.media) != list(scoring.media):
        remarks.cite("H 1917.5")
        if statements.order_is_certain(scoring.media):
            return Fault("H 1917.5", "The media are not in LCSH's order.", (right,))
        remarks.ask(f"Is the order right? By the usual grouping it would be {building.main_heading(right, lexicon)!r}.")
    as_given = [
        [replace(medium, term=_as_given(given, lexicon)) for given, medium in zip(performers, media, strict=True)]
        for performers, media in ((parts.media, scoring.media), (parts.accompaniment, scoring.accompaniment))
    ]
    # Both are folded, so that case and punctuation are corrected without comment.
    if fold(building.main_heading(Scoring(parts, as_given[0], as_given[1], right.listed), lexicon)) == fold(main):
        return None
    if parts.language:
        return Fault("H 250 1.b.(3)", "The language follows the heading, after a comma.", (right,))
    return Fault("H 1917.5", "LCSH words this medium of performance differently.", (right,))


def _as_given(performer: Performer, lexicon: Lexicon) -> str:
    return terms.uncapitalized(lexicon.singular(performer.term) if performer.count > 1 else performer.term)


def _language(scoring: Scoring) -> Iterator[Fault]:
    parts, rule = scoring.parts, "H 250 1.c.(1)"
    if not parts.language:
        return
    without = replace(scoring, parts=replace(parts, language=None))
    if secular := forms.SECULAR_EQUIVALENTS.get(parts.form or ""):
        second = Scoring(Parts(secular, language=parts.language))
        yield Fault(rule, f"{parts.form} takes no language; a second heading carries it.", (without, second))
    elif parts.form not in (*forms.TAKE_LANGUAGE, *forms.ALSO_TAKE_LANGUAGE):
        yield Fault(rule, f"{parts.form or 'A heading for a medium'} is not among those qualified by language.")
    elif scoring.all_media or parts.unaccompanied:
        second = Scoring(Parts(parts.form, language=parts.language))
        yield Fault(rule, "The language and the medium go in separate headings.", (without, second))


def _medium(scoring: Scoring) -> Iterator[Fault]:
    parts, form = scoring.parts, scoring.form
    if not parts.form:
        if any(medium.family == "voice" or medium.term == "chorus" for medium in scoring.media):
            yield Fault("H 250 2.a.(3)", "Vocal music is entered under a form, such as Songs or Choruses.")
        return
    if not scoring.all_media:
        return
    if (form and form.category == "dance") or parts.form.endswith("(Music)"):
        alone = Scoring(replace(parts, style=None))
        medium = replace(scoring, parts=Parts(style=parts.style, subdivisions=parts.subdivisions))
        if not scoring.media:
            medium = Scoring(medium.parts, scoring.accompaniment)
        rule = "H 250 1.c.(3)(b)" if form else "H 250 1.c.(3)(b), 2.a"
        yield Fault(rule, f"{parts.form} takes no medium; a second heading carries it.", (alone, medium))
    elif not form or (form.category == "genre" and form.name not in forms.TAKE_VOICE):
        yield Fault("H 250 2.a", f"{parts.form} is not among the headings to which a medium is added.")
    elif form.sung and (played := [m.term for m in scoring.media if m.family not in ("voice", "ensemble", None)]):
        yield Fault("H 250 2.a.(3)", f"The qualifier of {form.name} is for voices; {played[0]} belongs after 'with'.")


def _style(scoring: Scoring) -> Iterator[Fault]:
    parts = scoring.parts
    if parts.style and parts.form == forms.RECORDED_ACCOMPANIMENTS:
        yield Fault("H 250 1.c.(4)", "The qualifier names the part that is missing from the recording, not a style.")
    if parts.style and (parts.form or parts.instrument or scoring.accompaniment or not scoring.is_solo):
        yield Fault("H 250 1.b.(1)", "A style qualifies only the music of a single instrument.")


def _accompaniment(scoring: Scoring) -> Iterator[Fault]:
    parts, form, rule = scoring.parts, scoring.form, "H 250 2.a.(4)"
    if parts.unaccompanied and scoring.accompaniment:
        yield Fault(rule, "It is said to be unaccompanied, and has an accompaniment.")
    if parts.unaccompanied and not (form and form.sung):
        yield Fault("H 250 2.a.(3)", "Only vocal forms are marked Unaccompanied.")
    if form and form.category == "accompaniments" and scoring.accompaniment:
        yield Fault("H 250 1.c.(4)", "The qualifier names the missing part, and not what is on the recording.")
    single = [m.term for m in scoring.accompaniment if m.family not in ("ensemble", "electronic", None)]
    single = [term for term in single if term != "percussion"]
    if single and not (form and form.sung) and not any(m.family in ("voice", "ensemble") for m in scoring.media):
        together = Scoring(parts, scoring.all_media)
        yield Fault(rule, f"Only an ensemble accompanies instruments, and {single[0]} is not one.", (together,))


def _subdivisions(scoring: Scoring) -> Iterator[Fault]:
    parts = scoring.parts
    if parts.instrument and parts.arranged:
        yield Fault("H 250 1.c.(2)", "Arranged is added to a heading for music, and this names an instrument.")
    for part in parts.subdivisions:
        if not part.text:
            yield Fault("H 250 2.b", "A subdivision is empty.")
        if part.kind == "format" and parts.instrument:
            music = replace(scoring, parts=replace(parts, instrument=None))
            yield Fault("H 250 2.b", f"{part.text} goes under the music, and not under the instrument.", (music,))
        styled = subdivisions.style_of(part) or part.text == "Methods"
        if part.kind == "instruction" and styled and not parts.instrument and parts.form != "Music":
            yield Fault("H 250 2.e", f"{part.text} goes under an instrument or a family of instruments.")


def _numbers(scoring: Scoring, lexicon: Lexicon, remarks: Remarks) -> Iterator[Fault]:
    """Checks the number and the family of performers that a form such as Brass trios states against the media."""
    form, media, rule = scoring.form, scoring.media, "H 250 2.a.(1)"
    if not (form and form.players and media) or form.sung:
        return
    fewest, most = statements.player_range(media)
    open_ended = any(m.term == "percussion" or m.family in ("ensemble", "continuo", "electronic") for m in media)
    if fewest > form.players or (most < form.players and not open_ended):
        yield Fault(rule, f"{form.name} are for {form.players} performers, and this names {most}.")
    if any(medium.uri is None for medium in media):
        return
    found = building.ensemble_family(media, lexicon)
    if found == form.family or form.players == 2:
        return
    named = f"{found or ''} {forms.NUMBERS[form.players]}".strip().capitalize()
    wanted = _FAMILY_MEMBERS.get(form.family or "", "plucked")
    outside_family = [m.term for m in media if m.family not in (wanted, "other")] if form.family else []
    if outside_family or (form.family in ("brass", "woodwind") and found in ("brass", "woodwind", "wind")):
        renamed = replace(scoring, parts=replace(scoring.parts, form=named))
        yield Fault(rule, f"Not all of these are {form.family} instruments.", (renamed,))
    elif not statements.standard_combination(media):
        remarks.ask(f"Should it begin {named}? That is the usual term for these instruments.")

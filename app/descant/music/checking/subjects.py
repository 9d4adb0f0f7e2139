"""Checks a subject heading in field 650 or 150, or in a list."""

import re

from descant.errors import InputError
from descant.formats.marc_record import Field
from descant.music.checking import spelling
from descant.music.checking.entries import Entry
from descant.music.checking.outcomes import NoVerdict, Outcome, Problem, Subfields
from descant.music.headings import requests, subdivisions, terms
from descant.music.headings.cataloguer import Cataloguer
from descant.music.headings.results import Heading
from descant.thesaurus.labels import fold


def check(entry: Entry, cataloguer: Cataloguer) -> Outcome:
    if entry.thesaurus:
        return NoVerdict("other-thesaurus", entry.thesaurus)
    field = entry.field
    text = field.data or "--".join(field.values("avxyz"))
    try:
        heading = cataloguer.analyse(requests.checked(text, "heading"))
    except InputError as error:
        return NoVerdict("unreadable", str(error))
    if heading.verdict == "not-music":
        return NoVerdict("not-music")
    unknown = spelling.of_unknown(_unknown_media(heading, cataloguer), cataloguer.lexicon.media)
    problem = _problem(heading, field) or _singular_format(heading, field)
    problems = [*filter(None, [problem]), *(unknown if isinstance(unknown, list) else ())]
    if problems or isinstance(unknown, NoVerdict):
        return problems or unknown
    if heading.verdict == "needs-record" and cataloguer.lcsh.thesauri:
        message = f"It is not in {', '.join(cataloguer.lcsh.thesauri)}, and follows no pattern."
        return [Problem("heading-not-found", message, heading.rules[-1])]
    return []


def _unknown_media(heading: Heading, cataloguer: Cataloguer) -> list[str]:
    if heading.concept or heading.instrument:
        return []
    lexicon = cataloguer.lexicon
    found = (lexicon.term(medium.term) for medium in (*heading.media, *heading.accompaniment))
    unknown = [term for term in found if not term.known and not lexicon.media.namesakes(term.name)]
    # A term such as bass flute is placed by its last word, which is enough to judge the heading.
    return [term.name for term in unknown if term.family is None and term.name not in terms.LCSH_TERMS]


def _problem(heading: Heading, field: Field) -> Problem | None:
    main, right = (subdivisions.split(text)[0] for text in (heading.text, heading.heading or ""))
    correction = _corrected(field, heading)
    if heading.verdict == "invalid":
        use = " and ".join(f'"{text}"' for text in (heading.heading, *heading.also) if text)
        message = heading.reason + (f" Use {use}." if use else "")
        # The second heading has what the first leaves out, so no one field can stand for both.
        return Problem("heading-invalid", message, heading.rules[-1], None if heading.also else correction)
    is_reference = any(f"is a variant of {right!r} in " in note and "of media" not in note for note in heading.notes)
    is_former = any(name in fold(main) for name in spelling.FORMER_NAMES)
    if fold(main) != fold(right) and (heading.concept or is_reference or is_former):
        return Problem("heading-variant", f'The current form is "{heading.heading}".', None, correction)
    return None


def _singular_format(heading: Heading, field: Field) -> Problem | None:
    """Reports a subdivision such as Score or Vocal score with piano, which LCSH has only in the plural."""
    for part in (each for each in heading.subdivisions if each.kind == "unknown"):
        plural = re.sub(r"(?i)\b(score|part)\b", r"\1s", part.text)
        if subdivisions.subdivision(plural).kind == "format":
            right = [
                (code, value.replace(part.text, plural) if code in "vx" else value) for code, value in field.subfields
            ]
            is_changed = right != list(field.subfields)
            return Problem(
                "heading-invalid", f'The subdivision is "{plural}".', "H 1160", right if is_changed else None
            )
    return None


def _corrected(field: Field, heading: Heading) -> Subfields | None:
    """Returns the field with a new main heading, or None if the correct heading differs in more than that."""
    if not heading.heading or len(field.values("a")) != 1:
        return None
    main, added = subdivisions.split(heading.heading)
    if len(added) != len(field.values("vxyz")) or "--" in field.text("a"):
        return None
    stop = "." if field.text("a").endswith(".") and not main.endswith((".", ")")) else ""
    return [(code, main + stop if code == "a" else value) for code, value in field.subfields]

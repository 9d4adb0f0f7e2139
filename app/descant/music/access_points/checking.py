"""Checks an existing access point against RDA.

The access point is parsed into a work, and built again from that work. Each change that parsing or building makes is a
departure from a rule. If there is none and the two texts still differ, the punctuation is reported.
"""

import re

from descant.music.access_points import facts
from descant.music.access_points import subfields as marc
from descant.music.access_points.building import USUAL, AccessPointDraft
from descant.music.access_points.parsing import ParseResult, read
from descant.music.access_points.results import AccessPoint, CheckedAccessPoint
from descant.music.access_points.rules import Rule, Trace
from descant.music.access_points.terms import VOCAL, Performer, identify, is_known
from descant.music.access_points.titles import distinctive_title_question, types_in
from descant.music.media import Media
from descant.thesaurus.plurals import singulars


def check(text: str, media: Media) -> CheckedAccessPoint:
    return check_parsed(read(text, media), media)


def check_parsed(parsed: ParseResult, media: Media) -> CheckedAccessPoint:
    draft = AccessPointDraft(parsed.work, media)
    draft.trace.include(parsed.trace)
    _check_medium(parsed, draft, media)
    if draft.title.distinctive and draft.used:
        draft.trace.questions.append(
            "Does another work or name have this title? A distinctive title takes additions only to resolve a conflict."
        )
    if draft.title.distinctive and _looks_transcribed(parsed.work.title, media):
        draft.trace.questions.append(distinctive_title_question(parsed.work.title))
    if not draft.title.distinctive and len(draft.used - set(USUAL)) > 1:
        draft.trace.change(
            Rule.INSUFFICIENT, "Only one element follows the medium, number and key: the first that serves."
        )
    expected = _with_original_coding(draft.access_point(), parsed)
    trace, found = draft.full_trace(), marc.joined(parsed.subfields)
    if not trace.changes and found.removesuffix(".") != expected.text.removesuffix("."):
        trace.change(Rule.PUNCTUATION, f'The same elements are written "{expected.text}".')
    departures = list({change.message: change for change in trace.changes}.values())
    expected.notes = list(dict.fromkeys(trace.notes))
    return CheckedAccessPoint(found, parsed.subfields, parsed.work, not departures, departures, expected)


def _looks_transcribed(title: str, media: Media) -> bool:
    """Returns whether the title has a type of composition plus words that a preferred title would leave out.

    "Piano sonata" has a medium, and "Impromptus (3)" has a number.
    """
    words = re.findall(r"\w+", title)
    return any(map(types_in, words)) and any(word.isdigit() or is_known(word, media) for word in words)


def _check_medium(parsed: ParseResult, draft: AccessPointDraft, media: Media) -> None:
    """Records the faults that building accepts in a description of a work, but a finished access point may not have."""
    work, stated = parsed.work, draft.elements.get("medium", "")
    performers = [identify(part, media, Trace()) for part in work.medium]
    for part, performer in zip(work.medium, performers, strict=True):
        if part.term in facts.GROUP_WORDS:
            draft.trace.change(Rule.MEDIUM, f'Each instrument is named, in place of "{part.term}".', aacr2=True)
        elif performer.count is None and singulars(part.term) and not _needs_no_number(performer):
            draft.trace.change(Rule.PARTS, f'"{part.term}" lacks its number of parts.', aacr2=True)
    if work.thematic and work.opus:
        draft.trace.change(Rule.NUMBER, "A thematic index number stands in place of the opus number.")
    if stated.endswith(" accompaniment"):
        if not parsed.says_accompaniment:
            draft.trace.change(Rule.ACCOMPANIMENT, 'The instruments of a song are followed by "accompaniment".')
        if any(performer.kind in VOCAL for performer in performers):
            draft.trace.change(Rule.IMPLIED, "The title implies a solo voice, which is left out.")
    elif stated and parsed.says_accompaniment:
        draft.trace.change(Rule.ACCOMPANIMENT, '"accompaniment" is for songs with one voice.')


def _needs_no_number(performer: Performer) -> bool:
    return performer.is_a("percussion instrument") or (performer.name, performer.role) == ("voice", "solo")


def _with_original_coding(expected: AccessPoint, parsed: ParseResult) -> AccessPoint:
    """Gives the expected access point the subfield codes that the checked one came with.

    The name keeps its subfields, and a title that came in $a, as in a 240 field, stays in $a. Links, relators and
    the like are put back.
    """
    codes = [code for code, _ in parsed.subfields]
    at = [code for code, _ in expected.subfields].index("t")
    if "t" not in codes:
        expected.subfields[at] = "a", expected.subfields[at][1]
    elif marc.joined(name := parsed.subfields[: codes.index("t")]) == marc.joined(expected.subfields[:at]):
        expected.subfields[:at] = name
    expected.subfields = [*parsed.before, *expected.subfields, *parsed.after]
    return expected

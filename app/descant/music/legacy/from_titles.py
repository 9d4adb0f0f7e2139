"""Reads the medium in $m of a uniform title or a name/title entry, as AACR2 and RDA write it."""

import re
from dataclasses import replace

from descant.formats.marc_record import Field
from descant.music.access_points.model import Part
from descant.music.access_points.plain_text import (
    ACCOMPANIMENT,
    UNACCOMPANIED,
    classify,
    split_phrases,
    split_qualifiers,
    with_commas,
)
from descant.music.access_points.subfields import unpunctuated
from descant.music.access_points.terms import unpack
from descant.music.legacy import from_headings
from descant.music.legacy.statements import LONGEST_TEXT, Performer, Statement, as_soloists
from descant.music.legacy.terms import FAMILY_TERMS, Terms, is_only_a_range, with_hands
from descant.thesaurus.labels import fold

_PLAYERS = from_headings.PLAYERS | {"duo": 2}
_GROUP_WORDS = {"strings": "string", "winds": "wind", "woodwinds": "woodwind", "brasses": "brass"}
# AACR2 writes a standard combination with a group word, as in "Trios, piano, strings", and lists any other in full.
_STANDARD = {
    (3, "strings"): "string trio",
    (4, "strings"): "string quartet",
    (3, "piano strings"): "piano trio",
    (4, "piano strings"): "piano quartet",
    (5, "piano strings"): "piano quintet",
    (4, "woodwinds"): "woodwind quartet",
    (5, "winds"): "wind quintet",
}
_CONCERTO = re.compile(r"concert(o|i|in[oi]|ante)s?\b|konzert|.* concertantes?$")
_INSTRUMENTAL = re.compile(r"(trio )?sonat|concert|suite|variation")
_PITCH = re.compile(r"^[A-G][♭♯] | in [A-G][♭♯]?$")
_SONG = re.compile(r"(songs?|lieder|lied|gesange|melodies|vocalises?)$")
_VOCAL_WORK = re.compile(r"(mass(es)?|requiems?|cantatas?|motets?|madrigals?|anthems?|arias?|psalms?|magnificats?)$")
_RANGE_OF_VOICES = re.compile(r" \([0-9]+ ?[-–] ?[0-9]+\)")
_HAND = re.compile(r"(?i),? (?:left|right)[ -]hand\b")


def read(field: Field, terms: Terms) -> Statement | None:
    """Returns the medium of a title, or None if it gives none."""
    title = unpunctuated(field.text("t") or (field.text("a") if field.tag in ("130", "240", "243", "730") else ""))
    media = [unpunctuated(value) for value in field.values("m")]
    text = ", ".join(filter(None, [title, *media]))
    if len(text) > LONGEST_TEXT:
        return None
    statement = _stated(field, fold(title), media, terms) if media else _collective(field.tag, title, terms)
    if statement is None:
        return None
    if re.search(r"(?i)\barr(anged|\.|$)", field.text("omnrpk")) or field.values("o"):
        return Statement(field.tag, text, [], ["The item is an arrangement, and this is the original medium."], True)
    if re.search(r"(?i)librett|\btexts?\b", field.text("sk")):
        return None
    if re.search(r"(?i)score|sketch", field.text("s")):
        statement.leaves_out("The item is a reduction or a sketch, and this is the medium of the whole work.")
    statement.text = text
    return statement


def _collective(tag: str, title: str, terms: Terms) -> Statement | None:
    """Reads a collective title, such as "Violin, piano music"."""
    statement = from_headings.read(tag, title, terms) if title.endswith(" music") else None
    if not statement or not statement.performers or not all(each.concept for each in statement.performers):
        return None
    statement.leaves_out("A collective title gives the medium only broadly.")
    return statement


def _stated(field: Field, title: str, media: list[str], terms: Terms) -> Statement | None:
    """Reads the subfields $m of a field, given as `media`. The title must be folded."""
    statement = Statement(field.tag, "")
    # A part of the work may have a $m of its own, which follows its $p and is the one that applies.
    codes = "".join(code for code, value in field.subfields if value and code in "mp")
    if re.search("mp+m", codes):
        media = media[codes[: codes.rindex("pm")].count("m") :]
    players = None if title.startswith("trio sonata") else _PLAYERS.get(title.removesuffix("s"))
    medium = with_commas(_HAND.sub(", 1 hand", ", ".join(media)), terms.media)
    medium = medium.replace(", or ", " or ").replace("piano duet", "piano, 4 hands")
    if standard := _STANDARD.get((players or 0, fold(medium))):
        statement.performers = terms.performers(standard, None, statement)
        return statement
    for phrase in split_phrases(_RANGE_OF_VOICES.sub("", medium)):
        if not (_INSTRUMENTAL.match(title) and is_only_a_range(phrase.strip(" ,;"), statement)):
            statement.performers += _performers(phrase.strip(" ,;"), terms, statement)
    if not statement.performers:
        return None
    # In "Duets, soprano, alto, piano accompaniment" the number is of the voices alone.
    if (players or title.startswith("trio sonata")) and not any(map(ACCOMPANIMENT.search, split_phrases(medium))):
        statement.fit_to(players or 3)
    statement.doubt_missing_counts()
    _complete(title, medium, terms, statement)
    return statement


def _performers(phrase: str, terms: Terms, statement: Statement) -> list[Performer]:
    # Numbers, keys and "Selections" are often miscoded as $m.
    is_miscoded = fold(phrase) == "selections" or (phrase and classify(phrase, terms.media) in ("n", "r"))
    if not phrase or is_miscoded or UNACCOMPANIED.fullmatch(phrase):
        return []
    part = unpack(Part(_PITCH.sub("", ACCOMPANIMENT.sub("", phrase))))
    is_whole = "(or " in part.term or terms.media.candidates(part.term)
    term = part.term if is_whole else split_qualifiers(part.term)[0] or part.term
    if family := _GROUP_WORDS.get(fold(term)):
        statement.doubts.append(f'"{term}" does not say which instruments.')
        term = f"{FAMILY_TERMS[family]}s"
    elif fold(term) == "voices":
        statement.doubts.append('"voices" does not say whether they are soloists or a chorus.')
    found = [with_hands(each, part.hands) for each in terms.performers(term, part.count, statement)]
    # A title names percussion without the number of its players.
    return [replace(each, count=part.count) if each.term == "percussion" else each for each in found]


def _complete(title: str, medium: str, terms: Terms, statement: Statement) -> None:
    """Adds what the title implies, and notes what it leaves out."""
    performers = statement.performers
    has_voice = any(each.is_vocal for each in performers)
    if _SONG.match(title) and not has_voice:
        performers[:0] = terms.performers("singer", 1, statement)
    elif not has_voice and (_VOCAL_WORK.match(title) or any(map(ACCOMPANIMENT.search, split_phrases(medium)))):
        statement.leaves_out("The title names only the accompaniment.")
    elif has_voice and _VOCAL_WORK.match(title) and not re.search("unacc", medium):
        statement.leaves_out("The title may leave out soloists or an accompaniment.")
    if performers and performers[-1].is_ensemble:
        statement.performers = as_soloists(performers)
    elif _CONCERTO.match(title):
        statement.performers = as_soloists(performers)
        statement.leaves_out("The title does not name the accompaniment of the concerto.")
    elif title.startswith("symphon") and performers[-1].term not in ("organ", "piano"):
        statement.leaves_out("The title does not say whether there is an orchestra too.")

"""Reads a musical key, typed in English, German or a Romance language, and writes it in RDA's form."""

import re

from descant.errors import InputError
from descant.music.access_points import facts
from descant.music.access_points.rules import Rule, Trace
from descant.thesaurus.labels import fold

_KEY = re.compile(
    rf"(?:(?:in|en) )?(?P<note>{'|'.join(facts.SOLFEGE)}|[a-h])"
    rf" ?(?P<accidental>{'|'.join(facts.ACCIDENTALS)})? ?(?P<mode>{'|'.join(facts.MODES)})?"
)


def read_key(typed: str) -> str | None:
    """Returns the key in RDA's form, such as "E♭ major", or None if the text is not a key."""
    # A bad character conversion leaves "?" for an accidental. Folding would drop it, and so name another key.
    if re.search(r"[^\w\s.♭♮♯#\-‐‑–\ufe0e\ufe0f]", typed):
        return None
    if not (found := _KEY.fullmatch(fold(re.sub("[\ufe0e\ufe0f]", "", typed)))):
        return None
    note, accidental, mode = found["note"], facts.ACCIDENTALS.get(found["accidental"]), facts.MODES.get(found["mode"])
    if found["accidental"] == "s" and note not in ("a", "e"):
        return None
    if note == "b" and accidental is None and found["mode"] in ("dur", "moll"):
        accidental = "♭"  # In German, B is B flat and H is B natural.
    if found["mode"] == "m" and typed.endswith("M"):
        mode = "major"
    pitch = facts.SOLFEGE.get(note, note.upper().replace("H", "B")) + (accidental or "")
    return f"{pitch} {mode}" if mode else pitch


def state_key(typed: str, trace: Trace) -> str:
    """Returns the key in RDA's form, and records any change in the trace. Raises InputError if it is not a key."""
    if (key := read_key(typed)) is None:
        raise InputError(f"key: {typed!r} is not a key. Write it like E♭ major, Eb major, F sharp minor or Es-Dur.")
    trace.rules.append(Rule.KEY)
    if key != typed:
        trace.change(Rule.KEY, f'The key "{typed}" is written "{key}".')
    if " " not in key:
        trace.questions.append(f"Is the key {key} major or {key} minor? If it is neither, the pitch stands alone.")
    return key

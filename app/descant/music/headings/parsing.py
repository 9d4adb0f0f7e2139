"""Parses a main heading into its parts. The module `faults` checks whether the rules allow them together."""

import re
from dataclasses import replace

from descant.music.headings import forms, music_types, terms
from descant.music.headings.lexicon import Lexicon
from descant.music.headings.parts import Parts, Performer
from descant.music.headings.rewording import reworded
from descant.thesaurus.labels import fold

_FORM_NAMES = "|".join(map(re.escape, sorted(forms.FORMS, key=len, reverse=True)))
_FORM = re.compile(rf"({_FORM_NAMES}|[^()]+ \(Music\))($|,.*| ?\(.*| with .*)", re.I)
_MUSIC = re.compile(r"(.+?) music(?: \((.+)\))?", re.I)
_DIRECT = re.compile(rf"(.+?) ({'|'.join(map(re.escape, (*forms.SECULAR_EQUIVALENTS, *forms.TAKE_LANGUAGE)))})", re.I)
_DETAIL = re.compile(r"([1-9][0-9]{0,2}) (hand|part|performer)s?", re.I)
_BRACKETED_NUMBER = re.compile(r"(.+?) ?\(([0-9]{1,3}|[0-9]{1,3} [a-z]+)\)", re.I)
_NOUNS = {adjective: noun for noun, adjective in terms.ADJECTIVES.items()}
_STYLE_HEADINGS = {heading.lower(): heading for heading in forms.STYLES.values()}
_PLURAL_ENSEMBLES = (" ensembles", *(f" {word}" for word in forms.NUMBERS.values()))
_AS_THEME = (" in art", " in literature", " in motion pictures")


class MalformedError(Exception):
    """Raised when the text begins as a music heading but cannot be parsed to its end."""


def parse(text: str, lexicon: Lexicon) -> Parts | None:
    """Returns the parts of a main heading, or None if its words do not show that it is a music heading."""
    if text.endswith(_AS_THEME):
        return None
    text, arranged = _without(reworded(text, lexicon), ", arranged")
    text, unaccompanied = _without(text, ", unaccompanied")
    for reader in (_form_first, _medium_first, _direct_form, _single_term):
        if parts := reader(text, lexicon):
            if not _is_balanced(text):
                raise MalformedError("Its parentheses do not pair up.")
            return replace(parts, arranged=arranged, unaccompanied=unaccompanied)
    return None


def performers(text: str, lexicon: Lexicon) -> list[Performer]:
    """Parses a statement of medium, such as `pianos (2), 8 hands` or `flute and harp`."""
    found: list[Performer] = []
    whole = "," not in text and (lexicon.term(text).known or text.endswith(" corps"))
    for item in [text] if whole else _split(text, r"(?i), and |, ?| and | & "):
        if found and _DETAIL.fullmatch(item):
            found[-1] = _with_detail(found[-1], item)
            continue
        performer = Performer(item)
        while numbered := _BRACKETED_NUMBER.fullmatch(performer.term):
            performer = _with_detail(replace(performer, term=numbered[1]), numbered[2])
        if not any(map(str.isalpha, performer.term)) or performer.term.startswith("("):
            raise MalformedError("A medium of performance is missing.")
        found.append(performer)
    return found


def _with_detail(performer: Performer, text: str) -> Performer:
    if text.isdecimal() and int(text):
        return replace(performer, count=int(text))
    if not (detail := _DETAIL.fullmatch(text)):
        raise MalformedError(f"{text!r} is not a number of instruments, hands, parts or performers.")
    number, noun = int(detail[1]), detail[2].lower()
    if noun == "hand":
        return replace(performer, hands=number)
    return replace(performer, parts=number) if noun == "part" else replace(performer, players=number)


def _form_first(text: str, lexicon: Lexicon) -> Parts | None:
    """Parses a heading that begins with a form, such as Sonatas (Flute and harp) or Songs, German."""
    if not (found := _FORM.fullmatch(text)):
        return None
    form, rest = forms.form_named(found[1]), found[2].strip()
    parts = Parts(form.name if form else terms.capitalized(found[1]))
    if not _is_balanced(rest):
        return parts
    if rest.startswith(", with "):
        rest = rest.removeprefix(", ")
    if rest.startswith(","):
        language_name, *accompanying = _split(rest[1:], " with ")
        if not language_name:
            raise MalformedError("Nothing follows its comma.")
        return replace(
            parts, language=terms.capitalized(language_name), accompaniment=_in_phrases(accompanying, lexicon)
        )
    rest, *language = _split(rest, r"(?<=\)), (?=[A-Z])") if rest.startswith("(") else [rest]
    qualifier, *outside = _split(f" {rest}", " with ")
    if qualifier and not qualifier.endswith(")"):
        raise MalformedError("Words that belong to no part follow its qualifier.")
    if qualifier.lower() in ("(music)", "(musical groups)", "(dance)"):
        return Parts(text) if qualifier.lower() == "(music)" else None
    if fold(qualifier) in forms.STYLES:
        return replace(parts, style=qualifier[1:-1])
    soloists, *inside = _split(qualifier[1:-1], ",? with ")
    media = performers(soloists, lexicon) if qualifier else []
    takes_none = form and form.category in ("dance", "genre") and form.name not in forms.TAKE_VOICE
    if media and takes_none and not _names_a_medium(media, lexicon):
        return None  # The qualifier is no medium, as in Jigs (Fishing lures).
    accompaniment = _in_phrases([*inside, *outside], lexicon)
    return replace(parts, media=media, accompaniment=accompaniment, language=", ".join(language) or None)


def _names_a_medium(media: list[Performer], lexicon: Lexicon) -> bool:
    """Returns whether any term is a medium, even one that could be either of two instruments, as tar could."""
    return any(lexicon.term(p.term).family or lexicon.media.namesakes(p.term) for p in media)


def _in_phrases(phrases: list[str], lexicon: Lexicon) -> list[Performer]:
    return [performer for phrase in phrases for performer in performers(phrase, lexicon)]


def _medium_first(text: str, lexicon: Lexicon) -> Parts | None:
    """Parses a heading that begins with a medium, such as Piano music (Jazz) or Flute with orchestra."""
    bare, _, style = text.removesuffix(")").rpartition(" (")
    if " with " in bare and fold(style) in forms.STYLES and (parts := _medium_first(bare, lexicon)):
        return replace(parts, style=style)
    soloists, *rest = _split(text, " with ") if " with " in text else [text]
    if len(rest) == 1 and soloists and rest[0]:
        accompanying = lexicon.term(rest[0])
        if accompanying.family == "ensemble" or (
            accompanying.family and accompanying.known and lexicon.term(soloists).known
        ):
            return Parts(media=performers(soloists, lexicon), accompaniment=performers(rest[0], lexicon))
    if text.lower().endswith(_PLURAL_ENSEMBLES):
        return Parts(media=[Performer(text[:-1])])
    if not (found := _MUSIC.fullmatch(text)) or found[1].endswith(" in") or not _is_balanced(found[1]):
        return None
    media = [replace(p, term=_NOUNS.get(p.term.lower(), p.term)) for p in performers(found[1], lexicon)]
    if text.lower() in _STYLE_HEADINGS or not (found[2] or _names_a_medium(media, lexicon)):
        return None
    if not (qualifier := found[2]):
        return Parts(media=media)
    if len(media) == 1 and _DETAIL.fullmatch(qualifier):
        return Parts(media=[_with_detail(media[0], qualifier)])
    if re.search(r"\([0-9]+\)", qualifier):
        return Parts(media=performers(qualifier, lexicon))
    if _names_a_medium(media, lexicon) or fold(qualifier) in forms.STYLES:
        return Parts(media=media, style=terms.capitalized(qualifier))
    return None


def _direct_form(text: str, lexicon: Lexicon) -> Parts | None:
    """Parses a heading that has its language first, such as Norwegian folk songs."""
    if not (found := _DIRECT.fullmatch(text)) or not (form := forms.form_named(found[2])):
        return None
    language = terms.capitalized(found[1])
    known = language in forms.LANGUAGES or lexicon.lcsh.language(language).uri
    return Parts(form.name, language=language) if known else None


def _single_term(text: str, lexicon: Lexicon) -> Parts | None:
    """Parses a heading that is only a style, a type of music or an instrument."""
    if text.lower() in _STYLE_HEADINGS or music_types.is_type(text):
        return Parts(_STYLE_HEADINGS.get(text.lower(), terms.capitalized(text)))
    if text.lower().endswith(terms.HOMOGRAPH_QUALIFIER.lower()) or lexicon.is_instrument(text):
        return Parts(instrument=text, media=[Performer(text)])
    return None


def _without(text: str, ending: str) -> tuple[str, bool]:
    return (text[: -len(ending)], True) if text.lower().endswith(ending) else (text, False)


def _is_balanced(text: str) -> bool:
    depth = 0
    for bracket in re.findall(r"[()]", text):
        depth += 1 if bracket == "(" else -1
        if depth < 0:
            return False
    return depth == 0


def _split(text: str, separator: str) -> list[str]:
    """Splits at the regular expression `separator`, except inside parentheses."""
    pieces, start = [], 0
    for found in re.finditer(separator, text):
        if text.count("(", 0, found.start()) == text.count(")", 0, found.start()):
            pieces.append(text[start : found.start()].strip())
            start = found.end()
    return [*pieces, text[start:].strip()]

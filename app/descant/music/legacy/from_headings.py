"""Reads the medium that an LCSH heading states or implies, such as Songs (High voice) with oboe."""

import re
from collections.abc import Sequence
from dataclasses import replace

from descant.music.access_points import facts
from descant.music.access_points.titles import types_in
from descant.music.headings import forms, parsing, subdivisions
from descant.music.headings import parts as parsed
from descant.music.headings.parts import Parts, Subdivision
from descant.music.headings.rewording import reworded
from descant.music.legacy.statements import LONGEST_TEXT, Performer, Statement, as_soloists
from descant.music.legacy.terms import FAMILY_TERMS, Terms, is_only_a_range, with_hands
from descant.thesaurus.labels import fold

# With one of these subdivisions the item is about the music, or has only its words.
_NOT_THE_MUSIC = re.compile(
    "history|histoire|analysis|interpretation|criticism|instruction and study|study and teaching|(bio-?)?bibliography"
    "|discograph|(thematic )?catalogs|dictionaries|encyclopedias|indexes|reviews|congresses|exhibitions|biography"
    "|interviews|anecdotes|fiction|drama|juvenile (literature|fiction)|pictorial works|philosophy|[a-z]+ aspects"
    "|performance|(writing and )?publishing|collections and collecting|construction|maintenance|tuning|acoustics"
    "|competitions|terminology|stories, plots|librettos|texts|scenarios",
    re.I,
)
_NOTATED = re.compile(
    r".*\b(scores?|parts|solos? with)\b.*|(studies and exercises|methods).*|orchestral excerpts", re.I
)
_EXERCISES = re.compile(r"(studies and exercises|methods|orchestral excerpts|orchestra studies)\b.*", re.I)
_NEW_ACCOMPANIMENT = re.compile(r"(solo|vocal score|chorus score)s? (?:with (.+)|without accompaniment)", re.I)
_KEYBOARD_SCORE = re.compile(r"(?:([0-9])-)?(piano|organ|harpsichord) scores?\b.*", re.I)
_GROUP = re.compile(r"((?:(?! with ).)+ ensemble)s")
_QUALIFIED = re.compile(r"([^()]+s) (\(.+\))")
_STYLE = re.compile(r"(.+ with .+) \(([^()]+)\)")
_NUMBERED = re.compile(rf"(.+) ({'|'.join(word[:-1] for word in forms.NUMBERS.values())})s?", re.I)
PLAYERS = {word[:-1]: number for number, word in forms.NUMBERS.items()}

# These headings name a kind of music, so the medium in them takes part but may not be alone.
_KINDS = {
    **dict.fromkeys(("jazz vocals", "song cycles", "scat singing"), "singer"),
    **dict.fromkeys(("vocal music", "sacred vocal music"), "voice"),
    **dict.fromkeys(("electronic music", "musique concrete"), "electronics"),
    **{f"{family} music": term for family, term in FAMILY_TERMS.items() if family in ("brass", "woodwind")},
    **{f"{name} music": name for name in ("bell", "handbell")},
    "choral music": "chorus",
    "computer music": "computer",
    "concertos": "orchestra",
    "concerti grossi": "orchestra",
}
_WHOLE_HEADINGS = {f"{name} music": name for name in ("big band", "dance orchestra", "salon orchestra")}
# A form implies this medium if it has no qualifier.
_IMPLIED = {
    **dict.fromkeys(("Symphonies", "Symphonic poems", "Overtures"), "orchestra"),
    **dict.fromkeys(("Songs", "Sacred songs", "Children's songs", "Vocalises"), "singer"),
    **{f"Solo cantatas{use}": "singer" for use in ("", ", Sacred", ", Secular")},
    **{f"Choruses{use}": "chorus" for use in ("", ", Sacred", ", Secular")},
    **dict.fromkeys(("Vocal ensembles", "Sacred vocal ensembles"), "solo vocal ensemble"),
    "Chorale preludes": "organ",
}


def read(tag: str, heading: str, terms: Terms) -> Statement | None:
    """Returns what a heading says of the medium, or None if it is not a heading for music itself.

    Its parts may be joined by dashes or by subfield marks.
    """
    if len(heading) > LONGEST_TEXT:
        return None
    main, added = subdivisions.split(heading)
    if any(_NOT_THE_MUSIC.match(part.text) for part in added):
        return None
    statement = Statement(tag, subdivisions.joined(main, added))
    try:
        _read_main(main, added, terms, statement)
        for part in added:
            _read_subdivision(part.text, terms, statement)
    except parsing.MalformedError as error:
        return Statement(tag, statement.text, [], [f"The heading cannot be read. {error}"], is_partial=True)
    if statement.is_implied and re.search(r"(?i)\barr(anged)?\b", statement.text):
        statement.doubts.append("The item is an arrangement, and the heading does not say for what.")
    statement.doubt_missing_counts()
    if statement.performers:
        return statement
    return Statement(tag, statement.text, [], ["The heading gives no medium."]) if forms.form_named(main) else None


def shows_notated_music(statement: Statement) -> bool:
    """Returns whether a heading has a subdivision, such as Scores, that only notated music gets."""
    return any(map(_NOTATED.fullmatch, statement.text.split("--")[1:]))


def has_style(statement: Statement) -> bool:
    """Returns whether a heading is qualified by a style, as Piano music (Jazz) is."""
    return any(fold(qualifier) in forms.STYLES for qualifier in re.findall(r"\(([^()]+)\)", statement.text))


def _read_main(main: str, added: list[Subdivision], terms: Terms, statement: Statement) -> None:
    bare = re.sub(r"(?i), arranged$", "", reworded(main, terms.lexicon))
    if (styled := _STYLE.fullmatch(bare)) and fold(styled[2]) in forms.STYLES:
        bare = styled[1]
    if kind := _KINDS.get(fold(bare)):
        statement.performers = [replace(each, count=None) for each in terms.performers(kind, None, statement)]
        statement.leaves_out("The heading names a kind of music, and not all who perform it.")
    elif whole := _WHOLE_HEADINGS.get(fold(bare)) or _standard_combination(bare):
        statement.performers = terms.performers(whole, None, statement)
    elif (group := _GROUP.fullmatch(bare)) and not terms.is_group(group[1]):
        return  # Only a known term shows that a heading such as Statistical ensembles names a medium.
    elif (parts := parsing.parse(bare, terms.lexicon)) and not parts.instrument:
        _read_parts(parts, terms, statement)
    elif (typed := _QUALIFIED.fullmatch(bare)) and types_in(typed[1]):
        # Older and local headings qualify any type of composition, as in Nocturnes (Piano).
        parts = parsing.parse(f"Suites {typed[2]}", terms.lexicon)
        if parts and parts.media and all(terms.lexicon.term(each.term).family for each in parts.media):
            _read_parts(parts, terms, statement)
    elif any(_EXERCISES.fullmatch(part.text) for part in added):
        _read_exercises(bare, added, terms, statement)


def _standard_combination(main: str) -> str | None:
    """Returns the combination that a heading such as Piano trios stands for.

    LCSH lists the instruments of every wind combination, so Wind quintets alone is a collection of different ones.
    """
    name = fold(main).removesuffix("s")
    return name if name in facts.STANDARD_COMBINATIONS and "wind" not in name else None


def _read_exercises(main: str, added: list[Subdivision], terms: Terms, statement: Statement) -> None:
    """Reads a heading such as Tuba--Studies and exercises, where only the subdivision shows that there is music."""
    name = re.sub(r"(?i) \(musical instrument\)$", "", "voice" if fold(main) == "singing" else main)
    statement.performers = [each for each in terms.performers(name, None, statement) if each.concept]
    statement.is_implied = True
    if any(each.count is None for each in statement.performers):
        statement.doubts.append("The heading does not say which instruments.")
    if not any(part.text.lower().startswith("studies") for part in added):
        statement.leaves_out("A method or a set of excerpts may have other parts beside this one.")


def _read_parts(parts: Parts, terms: Terms, statement: Statement) -> None:
    form = forms.form_named(parts.form)
    is_sung = bool(form and form.sung)
    media = _performers(parts.media, terms, statement, is_sung) or _implied(parts, terms, statement)
    accompaniment = _performers(parts.accompaniment, terms, statement)
    if parts.form == "Concertos" and not accompaniment and not _is_without_orchestra(parts, media):
        accompaniment = terms.performers("orchestra", 1, statement)
    if "monologues with music" in (parts.form or "").lower():
        media, accompaniment = terms.performers("speaker", 1, statement), [*media, *accompaniment]
    has_ensemble = any(each.is_ensemble for each in accompaniment)
    if has_ensemble or (form and form.players):
        # Here "percussion" does not say how many play it.
        media = [replace(each, count=None) if (each.term, each.count) == ("percussion", 1) else each for each in media]
    if has_ensemble:
        media = as_soloists(media)
    statement.performers = [*media, *accompaniment]
    if parts.style and fold(parts.style) not in (*forms.STYLES, *forms.WAYS_OF_PLAYING):
        statement.doubts.append(f'The qualifier "{parts.style}" is not a known style, and may change the medium.')
    if form and form.players and parts.media and not accompaniment:
        statement.fit_to(form.players)
    if reason := _left_out(parts, form, media):
        statement.leaves_out(reason)


def _left_out(parts: Parts, form: forms.Form | None, media: list[Performer]) -> str | None:
    """Says which performers a heading leaves unnamed, if any."""
    if parts.form == forms.RECORDED_ACCOMPANIMENTS:
        return "The heading names the performer whom the recording leaves out."
    if not media:
        return "The heading names only the accompaniment."
    if "monologues with music" in (parts.form or "").lower() and not parts.media:
        return "The heading does not name the accompaniment."
    if form and form.sung and not parts.accompaniment and not parts.unaccompanied:
        return "The heading does not say whether the voices are accompanied."
    if form and form.sung and form.category == "genre" and not re.match("Solo|Child|.*ensembles", form.name):
        return "The heading does not say whether there are solo voices."
    return None


def _is_without_orchestra(parts: Parts, media: list[Performer]) -> bool:
    """Returns whether a concerto has no orchestra beside its medium, as with Concertos (Band) or (Piano solo)."""
    return all(each.is_ensemble for each in media) or any(each.term.endswith(" solo") for each in parts.media)


def _implied(parts: Parts, terms: Terms, statement: Statement) -> list[Performer]:
    """Returns the performers that a form implies when it has no qualifier."""
    form = forms.form_named(parts.form)
    if form and form.family:
        return _numbered(form.name, terms, statement)
    term = _IMPLIED.get(parts.form or "")
    statement.is_implied = bool(term) and not parts.accompaniment and not parts.unaccompanied
    return terms.performers(term, 1, statement) if term else []


def _numbered(name: str, terms: Terms, statement: Statement) -> list[Performer]:
    """Returns the performers of a group that is named by its family and size, such as vocal trio or brass quintet."""
    if not (found := _NUMBERED.fullmatch(name)):
        return []
    family, players = found[1].lower().removeprefix("sacred "), PLAYERS[found[2].lower()]
    if combination := _standard_combination(name):
        return terms.performers(combination, None, statement)
    if family == "vocal":
        return terms.performers("singer", players, statement)
    if family not in FAMILY_TERMS:
        return []
    statement.doubts.append(f'"{name}" does not say which instruments.')
    return terms.performers(FAMILY_TERMS[family], players, statement)


def _performers(
    named: Sequence[parsed.Performer], terms: Terms, statement: Statement, is_sung: bool = False
) -> list[Performer]:
    found: list[Performer] = []
    for each in named:
        text = each.term.removesuffix(" solo")
        if fold(text).removesuffix("s") == "baritone" and not is_sung:
            text = "baritone horn"
        if not is_sung and is_only_a_range(text, statement):
            continue
        count = each.players or (each.count if each.count > 1 else None)
        group = _numbered(text, terms, statement) or terms.performers(text, count, statement)
        found += [with_hands(performer, each.hands) for performer in group]
    return found


def _read_subdivision(text: str, terms: Terms, statement: Statement) -> None:
    """Applies a subdivision which says that the item is not for the medium of the main heading."""
    if fold(text) == "instrumental settings":
        statement.performers = []
    elif found := _NEW_ACCOMPANIMENT.fullmatch(text):
        kept = [each for each in statement.performers if each.is_soloist or each.is_vocal]
        if found[1].lower() == "chorus score" or not found[2] or not kept:
            statement.leaves_out("The heading does not give all the performers of this reduction.")
        added = _performers(parsing.performers(found[2], terms.lexicon), terms, statement) if found[2] else []
        statement.performers = [*kept, *added]
    elif found := _KEYBOARD_SCORE.fullmatch(text):
        soloists = [each for each in statement.performers if each.is_soloist]
        statement.performers = [*soloists, *terms.performers(found[2], None, statement)]
        # In a 2-piano score of a concerto, the soloist has one piano and the orchestra's part is on the other.
        if [(each.term, each.count) for each in soloists] != [(found[2].lower(), int(found[1] or 1) - 1)]:
            statement.leaves_out("The item is a reduction for keyboard, and not for the medium of the heading.")
    elif fold(text) in ("parts", "scores and parts") and statement.is_for_one:
        statement.leaves_out("The heading names one performer, but the item has parts.")
    elif fold(text) in ("cadenzas", "parts solo"):
        statement.performers = [each for each in statement.performers if each.is_soloist]
        statement.leaves_out("The item has only the solo part.")

"""Works out what a heading says about its column. The cells have the last word, in `inference`."""

import re
from dataclasses import replace
from functools import lru_cache

from descant.formats.languages import tag_in_heading
from descant.formats.term_lists import fields
from descant.formats.term_lists.fields import Field, field_named
from descant.formats.term_lists.other_names import other_field
from descant.formats.term_lists.plans import IGNORE, Column, level_role
from descant.thesaurus.labels import fold

_LEVEL_WORD = r"(?:level|lvl|lev|l|tier|niveau|niv|nivel|livello|ebene|stufe)"
_PLAIN_LEVEL = re.compile(rf"{_LEVEL_WORD} ?(\d\d?)(?: (?:term|name|label))?|(\d\d?)(?:st|nd|rd|th)? {_LEVEL_WORD}")
_LEVEL = re.compile(rf"\b(?:{_LEVEL_WORD} ?(\d\d?)|(\d\d?) ?(?:st|nd|rd|th|er|e)? {_LEVEL_WORD})\b")
_SUBCATEGORY = re.compile(r"((?:sub ?)+)category")
_PROPERTY = re.compile(r"\^?(skos|rdfs?|dct|dcterms|dc|owl):\w+")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=[A-Z][a-z])")
_LANGUAGE_PLACES = (
    re.compile(r"(?P<rest>.+?)\s*[(\[<](?P<language>[\w -]+)[)\]>]"),
    re.compile(r"(?P<rest>.+?)[\W_]+(?P<language>[A-Za-z]{2}[-_](?:[A-Za-z]{2}|Han[st]|Latn|Cyrl))"),
    re.compile(r"(?P<rest>.+?)[\W_]+(?:(?:in|en|auf|em) )?(?P<language>[^\W_]+)"),
    # "My terms" is not in Burmese.
    re.compile(r"(?![A-Z][a-z] )(?P<language>[^\W_]+)[\W_]+(?P<rest>.+)"),
)


def _words(text: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(text.split())})s?\b")


NAME = _words("""name label term title heading caption libelle intitule nom titre bezeichnung benennung titel nombre
    titulo denominacion etiqueta nome denominacao designacao titolo denominazione etichetta naam benaming""")
ID = _words("id uid uuid guid identifier key pk uri iri identifiant")
CODE = _words("code notation codigo codice kode cod classmark schlussel")
PARENT = _words(r"parent\w* broader super\w* pid ober\w+ ubergeordnet\w* padre pai pere ouder")
DEPTH = _words(r"level lvl depth tier indent\w* niveau nivel livello ebene stufe tiefe profondeur hierarchy")
PATH = _words("path breadcrumb hierarchy lineage chemin pfad ruta caminho percorso pad")
GROUP = _words(r"""\w*categor\w+ \w*kategorie\w* \w*group\w* \w*gruppe\w* \w*grupo \w*gruppo \w*groep \w*class \w*classe
    \w*clase \w*klasse \w*section \w*seccion \w*division \w*domain\w* \w*theme \w*thema \w*tema \w*topic \w*famil\w+
    \w*sector \w*secteur \w*field \w*discipline \w*area segment chapter industry facet major minor broad narrow
    detailed \w*bereich kingdom phylum order genus cat\d? subcat\w* \w*genre""")
ATTRIBUTE = _words("""status statut state source date created modified updated owner author editor creator user version
    language lang count unit colou?r flag active scheme vocabulary comment note remark url link license""")
# These headings mark the column of terms only in a table that has no clearer one.
VAGUE = ("name", "subject", "category", "keyword")


def words_of(heading: str) -> str:
    """Returns a heading's words, folded and with camel case split, for the patterns above to search."""
    return fold(_WORD_BREAK.sub(" ", heading[:100]))


def plain_columns(header: list[str]) -> dict[int, Column]:
    """Returns the columns whose headings are the documented names of fields and levels."""
    folded = [fold(heading) if len(heading) < 60 else "" for heading in header]
    roles: dict[int, tuple[str, str | None]] = {
        at: (level_role(level), None) for at, words in enumerate(folded) if (level := _plain_level(words)) is not None
    }
    if "category" in folded and any(map(_SUBCATEGORY.fullmatch, folded)):
        roles[folded.index("category")] = level_role(1), None
    roles |= {at: (named[0].column, named[1]) for at, heading in enumerate(header) if (named := field_named(heading))}
    return {at: Column(header[at], role, language, basis="heading") for at, (role, language) in roles.items()}


@lru_cache(maxsize=4096)
def likely_column(heading: str) -> Column | None:
    """Returns what a heading suggests in any language or tool's spelling, or None if it suggests nothing."""
    if not 0 < len(heading) < 120:
        return None
    name, separator = heading.strip("* "), None
    # SKOS Play puts a column's parameters in brackets, and a datatype after ^^.
    if parameters := re.fullmatch(r"(.+?)\((\w+=.*)\)", name):
        if "subjectColumn" in parameters[2]:
            return Column(heading, IGNORE, basis="heading")
        found = re.search(r'separator="([^"]+)"', parameters[2])
        name, separator = parameters[1], found and found[1]
    name = re.sub(r"\^\^.*|^https?://www\.w3\.org/\S+#", "", name)
    if name.startswith("^"):
        name = {"^skos:broader": "narrower", "^skos:narrower": "broader"}.get(name, name)
    for rest, language in [(name, None), *language_splits(name)]:
        if named := field_named(rest):
            field, language = named[0], language or named[1]
        elif not (field := _other_field(rest)):  # type: ignore[assignment]
            continue
        if language is None or field.kind in ("label", "note"):
            return Column(heading, field.column, language, separator, "heading")
    return None


def level_column(heading: str) -> Column | None:
    """Returns the column for a heading with a numbered level in it, such as "Level 2 code" or "Name (tier 1)"."""
    for rest, language in [*language_splits(heading), (heading, None)]:
        if found := _LEVEL.search(words := words_of(rest)):
            field = field_hinted(words.replace(found[0], " ").strip())
            return Column(heading, level_role(int(found[1] or found[2]), field), language, basis="heading")
    return None


def field_hinted(words: str) -> Field:
    """Returns the field that the words beside a level's name point to. By default that is the label."""
    for pattern, field in ((r"\b[ui]ri\b", fields.URI), (CODE, fields.NOTATION), (ID, fields.ID)):
        if re.search(pattern, words):
            return field
    found = (column.field for name in (words, *words.split()[-1:]) if (column := likely_column(name)))
    return next((field for field in found if field and field.kind in ("label", "note")), fields.TERM)


def language_splits(heading: str) -> list[tuple[str, str]]:
    """Returns each way to read a heading as some words and a language, such as `TERM-ES` or `English name`."""
    spaced = _WORD_BREAK.sub(" ", heading[:100])
    found = (match for pattern in _LANGUAGE_PLACES if (match := pattern.fullmatch(spaced)))
    # As parts of a heading, "ID" and "No" are almost never Indonesian and Norwegian.
    named = (match for match in found if match["language"].lower() not in ("id", "no", "nr") or "(" in heading)
    return [(match["rest"], tag) for match in named if (tag := tag_in_heading(match["language"]))]


def name_column(heading: str) -> Column | None:
    """Returns a column of terms for a heading such as "Name", "Titre (fr)", "Sector label" or just "English"."""
    rest, language = next(iter(language_splits(heading)), (heading, None))
    column = Column(heading, fields.TERM.column, language, basis="heading")
    if heading.lower() not in ("id", "no") and (tag := tag_in_heading(heading.strip("@ "))):
        return replace(column, language=tag)
    words = words_of(rest)
    is_name = words in VAGUE or (NAME.search(words) and len(words.split()) < 5)
    return column if is_name and not any(p.search(words) for p in (PARENT, ATTRIBUTE, ID, PATH)) else None


@lru_cache(maxsize=4096)
def weight(cell: str) -> int:
    """Says how strongly a cell suggests that its row is the header. 0 means not at all."""
    if not 0 < len(cell) < 120:
        return 0
    if _PROPERTY.match(cell) and likely_column(cell):
        return 8
    if len(cell) < 60 and (field_named(cell) or _plain_level(fold(cell)) is not None or fold(cell) in VAGUE):
        return 3
    words = words_of(cell)
    has_word = len(words.split()) < 5 and any(pattern.search(words) for pattern in (NAME, ID, CODE, PARENT, DEPTH))
    return int(has_word or bool(likely_column(cell) or _LEVEL.search(words)))


def _other_field(name: str) -> Field | None:
    name = name.removeprefix("skos:")
    if field := other_field(name) or other_field(words := words_of(name)):
        return field
    # This accepts "Children IRIs", "ID du parent", "Oberbegriff 2" and "Exact Match IRI".
    stem = re.sub(r"\b(?:[ui]ris?|ids?|codes?|codigo|codice|key|du|de|del|do|\d+)\b", "", words).strip()
    field = (named[0] if (named := field_named(stem)) else other_field(stem)) if stem else None
    return field if field and (field.kind in ("link", "match") or words == f"{stem} {words[-1]}") else None


def _plain_level(words: str) -> int | None:
    if found := _SUBCATEGORY.fullmatch(words):
        return 1 + found[1].count("sub")
    return int(found[1] or found[2]) if (found := _PLAIN_LEVEL.fullmatch(words)) else None

"""Forms English singulars and plurals. Vocabularies differ in which they prefer, and so do their users."""

import re

_UNCHANGED = {"percussion", "timpani", "continuo", "audio", "media", "lighting", "pardessus"}
_IRREGULAR = {"leaf": "leaves"}
# The noun is the word before any qualifier: violas da gamba, oboes d'amore, tars (Lute).
_NOUN = re.compile(r"(.*?)(\S+)((?: (?:d['’]|d[aei] |à |of |in |\().*| Martenot| anglais)?)", re.DOTALL)
_IRREGULAR_ENDINGS = (
    *(("man", "men"), ("child", "children"), ("lf", "lves"), ("ife", "ives"), ("o", "oes")),
    *(("sis", "ses"), ("ium", "ia"), ("rum", "ra"), ("eus", "ei"), ("a", "ae")),
)


def plural(term: str) -> str:
    if not (parts := _NOUN.fullmatch(term)):
        return term
    before, noun, after = parts.groups()
    if noun.lower() in _UNCHANGED or re.search(r"[^su]s$", noun):
        return term
    if noun in _IRREGULAR:
        return f"{before}{_IRREGULAR[noun]}{after}"
    if re.search(r"[^aeiou]y$", noun):
        return f"{before}{noun[:-1]}ies{after}"
    return f"{before}{noun}{'es' if re.search(r'(s|x|z|sh|ch)$', noun) else 's'}{after}"


def singulars(term: str) -> list[str]:
    """Returns the terms that this could be the plural of."""
    if not (parts := _NOUN.fullmatch(term)):
        return []
    before, noun, after = parts.groups()
    stems = (noun[:-1], noun[:-2], f"{noun[:-3]}y", *_IRREGULAR)
    guesses = (f"{before}{stem}{after}" for stem in stems if stem)
    return [guess for guess in guesses if guess != term and plural(guess) == term]


def singular_and_plural_forms(term: str) -> list[str]:
    """Returns the possible singular and plural forms of a term. Some will not be words, so look each one up."""
    term = term.lower()
    swaps = [swap for endings in _IRREGULAR_ENDINGS for swap in (endings, endings[::-1])]
    irregular = [term.removesuffix(old) + new for old, new in swaps if term.endswith(old)]
    guesses = [*singulars(term), plural(term), *irregular]
    # Very short words give false pairs: "do" is not the singular of "does".
    return [guess for guess in dict.fromkeys(guesses) if guess != term and min(len(guess), len(term)) > 2]

"""The English plurals of the names of instruments, voices and ensembles."""

import re

_UNCHANGED = {"percussion", "timpani", "continuo", "audio", "media", "lighting", "pardessus"}
_IRREGULAR = {"leaf": "leaves"}
# The noun is the word before any qualifier: violas da gamba, oboes d'amore, tars (Lute).
_NOUN = re.compile(r"(.*?)(\S+)((?: (?:d['’]|d[aei] |à |of |in |\().*| Martenot| anglais)?)", re.DOTALL)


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
    """The terms that this could be the plural of."""
    if not (parts := _NOUN.fullmatch(term)):
        return []
    before, noun, after = parts.groups()
    stems = (noun[:-1], noun[:-2], f"{noun[:-3]}y", *_IRREGULAR)
    guesses = (f"{before}{stem}{after}" for stem in stems if stem)
    return [guess for guess in guesses if guess != term and plural(guess) == term]

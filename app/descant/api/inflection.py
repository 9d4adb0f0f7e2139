"""The other number of an English term. Vocabularies differ in which they prefer, and so do their users."""

from descant.music.plurals import plural, singulars

# Endings that the names of instruments do not have, and other subjects' terms do.
_IRREGULAR = (
    ("man", "men"),
    ("child", "children"),
    ("lf", "lves"),
    ("ife", "ives"),
    ("o", "oes"),
    ("sis", "ses"),
    ("ium", "ia"),
    ("rum", "ra"),
    ("eus", "ei"),
    ("a", "ae"),
)


def other_numbers(term: str) -> list[str]:
    """Guesses, to be looked up."""
    term = term.lower()
    swaps = [swap for endings in _IRREGULAR for swap in (endings, endings[::-1])]
    irregular = [term.removesuffix(old) + new for old, new in swaps if term.endswith(old)]
    guesses = [*singulars(term), plural(term), *irregular]
    # Too short to tell: "do" is not the singular of "does".
    return [guess for guess in dict.fromkeys(guesses) if guess != term and min(len(guess), len(term)) > 2]

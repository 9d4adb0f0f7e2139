"""Puts a main heading that has a former or an everyday wording into the wording that the parser reads.

The parsed heading then differs from the given one, which is how a check finds the fault and its correction.
"""

import re

from descant.music.headings import forms, terms
from descant.music.headings.lexicon import Lexicon

_FORMS = "|".join(map(re.escape, forms.INSTRUMENTAL))
_SINGULAR_FORMS = "Concerto|Overture|Sonata|Suite|Trio sonata|Trio|Quartet|Quintet|Sextet"
# Most headings have none of these, and are passed over quickly.
_MAY_APPLY = re.compile(r"\(| arr| with |-sonata| concertos", re.I)
_REWORDINGS = [
    (re.compile(pattern, re.I), replacement)
    for pattern, replacement in {
        r",? arr\.?$": ", Arranged",
        r"^Trio-sonata": "Trio sonata",
        r"^(Symphonies|Symphonic poems|Overtures) \(Orchestra\)$": r"\1",
        r"^((?:String|Piano|Wind|Woodwind|Brass) (?:trio|quartet|quintet))s with ": r"\1 with ",
        r"\b([0-9]+) pts\b\.?": r"\1 parts",
        r"(?<=\()SATB(?=\))": "Mixed voices, 4 parts",
        rf"^({_FORMS}) arranged for ([^()]+) \(([0-9] hands)\)$": r"\1 (\2, \3), Arranged",
        rf"^({_FORMS}) arranged for ([^()]+)$": r"\1 (\2), Arranged",
        r"^((?:Sacred )?songs) (with [^()]+) (\((?:high|medium|low) voice\))$": r"\1 \3 \2",
    }.items()
]
# These need a medium in the group `medium`, because Suite (Hotel rooms) or Italian concertos is not such a heading.
_WITH_A_MEDIUM = [
    (re.compile(rf"(?P<form>{_SINGULAR_FORMS}) \((?P<all>(?P<medium>[^(),]+?)(?:(?:,| and | \().*)?)\)", re.I), "s"),
    (re.compile(r"(?P<all>(?P<medium>[^(),]+)) (?P<form>concertos)", re.I), ""),
]
# LCSH used to put the number first, as in Brass quartets (2 trombones, 2 trumpets).
_NUMBER_FIRST = re.compile(
    r"(?:(?<=\()|(?<=, )|(?<= and )|(?<= with ))([1-9][0-9]?) ([^\W\d][^(),]*?s)(?=[,)]| and | with |$)"
)


def reworded(main: str, lexicon: Lexicon) -> str:
    """Returns the heading in today's wording, or unchanged if it has none of the known other wordings."""
    if not _MAY_APPLY.search(main):
        return main
    for pattern, replacement in _REWORDINGS:
        main = pattern.sub(replacement, main)
    main = _NUMBER_FIRST.sub(lambda found: _number_last(found, lexicon), main)
    for pattern, ending in _WITH_A_MEDIUM:
        if (found := pattern.fullmatch(main)) and lexicon.media.identify(found["medium"]):
            return f"{terms.capitalized(found['form'])}{ending} ({found['all']})"
    return main


def _number_last(found: re.Match[str], lexicon: Lexicon) -> str:
    is_medium = found[2].lower() not in ("hands", "parts", "performers") and lexicon.media.identify(found[2])
    return f"{found[2]} ({found[1]})" if is_medium else found[0]

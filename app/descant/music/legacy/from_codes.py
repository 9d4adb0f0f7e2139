"""Reads the medium that MARC field 048 gives in codes, such as $bwb01$aoc for oboe and string orchestra."""

import re
from dataclasses import replace

from descant.formats.marc_record import Field
from descant.music.legacy import codes
from descant.music.legacy.statements import Statement
from descant.music.legacy.terms import Terms

# The number of parts follows the code. An IAML code may have a letter for its range, and further positions after that.
_MARC_CODE = re.compile(r"([a-z]{2}) ?([0-9]{0,2})")
_IAML_CODE = re.compile(r"(?:([0-9]{2}))?([a-z]{3}[a-z]?)[a-z#_ ]*([0-9]{0,2})")


def read(field: Field, terms: Terms) -> Statement:
    given = [(code, value) for code, value in field.subfields if code in "ab" and value]
    statement = Statement(field.tag, " ".join(f"${code} {value}" for code, value in given))
    source = field.text("2").lower() if field.indicators[1] == "7" or field.values("2") else "marcmusperf"
    if source not in ("marcmusperf", "iamlmp"):
        statement.leaves_out(f"Its codes are from a list that Descant does not know: {source or 'none is named'}.")
        return statement
    for subfield, value in sorted(given, key=lambda pair: pair[0] != "b"):
        term, count = (_iaml if source == "iamlmp" else _marc)(value.lower().rstrip(" ."), statement)
        for performer in terms.performers(term, count, statement) if term else ():
            # The number after a chorus or an orchestra is that of its parts, and not of ensembles.
            counted = 1 if performer.is_ensemble else count
            is_soloist = subfield == "b" and not performer.is_ensemble
            statement.performers.append(replace(performer, count=counted, is_soloist=is_soloist))
    statement.doubt_missing_counts()
    if statement.performers and all(each.is_soloist for each in statement.performers):
        statement.leaves_out("It has soloists, and nothing to accompany them.")
    return statement


def _marc(value: str, statement: Statement) -> tuple[str | None, int | None]:
    found = _MARC_CODE.fullmatch(value)
    if found and found[1] in codes.MARC:
        return codes.MARC[found[1]], int(found[2] or 0) or None
    if found and found[1][1] in codes.MARC_UNNAMED and found[1][0] in (*codes.FAMILIES, "z"):
        return _family(found[1], statement), int(found[2] or 0) or None
    statement.leaves_out(f'"{value}" is not a MARC code for an instrument or voice.')
    return None, None


def _iaml(value: str, statement: Statement) -> tuple[str | None, int | None]:
    if not (found := _IAML_CODE.fullmatch(value)):
        statement.leaves_out(f'"{value}" is not an IAML code for a medium.')
        return None, None
    term = codes.IAML.get(found[2]) or codes.IAML.get(found[2][:3]) or _family(found[2], statement)
    return term, int(found[1] or found[3] or 0) or None


def _family(code: str, statement: Statement) -> str | None:
    """Returns the family of a code that names no particular instrument, and records the doubt."""
    if family := codes.FAMILIES.get(code[0]):
        statement.doubts.append(f'The code "{code}" gives only the family: {family}.')
    else:
        statement.leaves_out(f'The code "{code}" names no particular instrument.')
    return family

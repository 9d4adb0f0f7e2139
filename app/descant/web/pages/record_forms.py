"""Reads the cataloguing form, whose fields follow from the record profile."""

from hashlib import blake2b
from typing import Any

import orjson

from descant.records.model import Record
from descant.records.profiles.model import RecordProfile
from descant.web.pages import forms


def read(form: forms.Fields, profile: RecordProfile) -> Record:
    record = Record(profile)
    for name, element in profile.elements.items():
        for row in forms.rows(form, name, "text", *element.parts):
            parts: dict[str, Any] = {part: text.split("\n") if part == "places" else text for part, text in row.items()}
            record.add(name, **parts)
    return record


def fingerprint(record: dict[str, Any]) -> str:
    return blake2b(orjson.dumps(record), digest_size=8).hexdigest()

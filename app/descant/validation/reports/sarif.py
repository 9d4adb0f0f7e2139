"""Writes a report as SARIF 2.1.0, for code-scanning tools."""

from collections.abc import Mapping
from hashlib import sha256
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

import orjson

from descant.validation.catalogue import catalogue
from descant.validation.findings import Finding, Report

_LEVELS = {"violation": "error", "warning": "warning", "info": "note"}
# SARIF reads single braces as placeholders, and square brackets as links.
_ESCAPES = str.maketrans({"{": "{{", "}": "}}", "[": "\\[", "]": "\\]"})


def render(report: Report, descriptions: Mapping[str, str] | None = None) -> str:
    """Returns the report as SARIF. `descriptions` are for rules that are not among the shapes."""
    rules = {rule: index for index, rule in enumerate(dict.fromkeys(f.rule for f in report.findings))}
    run = {
        "tool": {"driver": {"name": "Descant", "rules": [_rule(rule, descriptions or {}) for rule in rules]}},
        "results": [_result(finding, rules[finding.rule], report.files) for finding in report.findings],
    }
    log = {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
    return orjson.dumps(log, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE).decode()


def _rule(rule: str, descriptions: Mapping[str, str]) -> dict[str, Any]:
    known = catalogue().rules.get(rule)
    description = descriptions.get(rule) or (known.description if known else "One of your own shapes.")
    return {"id": rule, "fullDescription": {"text": description}}


def _result(finding: Finding, rule_index: int, files: list[str]) -> dict[str, Any]:
    result: dict[str, Any] = {
        "ruleId": finding.rule,
        "ruleIndex": rule_index,
        "level": _LEVELS[finding.severity],
        "message": {"text": finding.message.translate(_ESCAPES)},
        "partialFingerprints": {"descant/v1": sha256("\n".join(finding.key).encode()).hexdigest()},
    }
    # Code scanning drops a result with no location, so one about the whole vocabulary points at the first file.
    if file := finding.file or next(iter(files), None):
        path = PurePath(file)
        artifact = {"uri": path.as_uri() if path.is_absolute() else quote(path.as_posix())}
        region = {"startLine": finding.line or 1}
        result["locations"] = [{"physicalLocation": {"artifactLocation": artifact, "region": region}}]
    return result

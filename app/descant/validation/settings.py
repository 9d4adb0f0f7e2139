"""The settings that say which rules apply, and at what severity."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path

from descant.errors import InputError
from descant.formats import nesting
from descant.formats.decoding import to_utf8
from descant.formats.sources import Source, SourceLike, as_source
from descant.validation.catalogue import DEFAULT_PROFILE, Rule, catalogue
from descant.validation.findings import SEVERITIES, Severity
from descant.validation.own_shapes import own_shapes, read_shapes

_LEVELS = (*SEVERITIES, "on", "off")
_MOST_CHOICES_LISTED = 10
# A prefixed name is a valid IRI too, and would match nothing without a word.
_FULL_IRI = re.compile(r"(\w[\w+.-]*:/|urn:|tag:)[^\s<>]+")
_CONFIG_KEYS = {"profile": str, "shapes": list, "rules": dict, "institutions": dict, "allow_links": list}
_LINKS_FORM = '[{ from = "CLASS IRI", to = "CLASS IRI" }]'


@dataclass(frozen=True)
class RuleSettings:
    """A profile of rules, with the user's changes to it and the user's own shapes.

    `rules` maps a rule's id to a severity, "on" or "off". `shapes` is SHACL as N-Triples, which `with_shapes` reads
    from files. `institutions` is for records: it gives the regular expression that each institution's IDs follow.
    `allow_links` has pairs of class IRIs. A broader link from the first class to the second only files a concept, so it
    is never redundant, is not counted as a broader term, and makes no siblings.
    """

    profile: str = DEFAULT_PROFILE
    rules: Mapping[str, str] = field(default_factory=dict)
    shapes: str = ""
    institutions: Mapping[str, str] = field(default_factory=dict)
    allow_links: Sequence[tuple[str, str]] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        # JSON gives the pairs back as lists, and stored settings must equal those that were given.
        object.__setattr__(self, "allow_links", tuple(map(tuple, self.allow_links)))

    @classmethod
    def from_file(cls, path: str | Path) -> "RuleSettings":
        """Reads settings from a TOML file. The paths of shape files in it are relative to that file."""
        text = to_utf8(Source.from_path(path), []).decode()
        nesting.check_toml(str(path), text)
        try:
            config = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path} is not valid TOML: {error}") from error
        for key, value in config.items():
            if key not in _CONFIG_KEYS:
                raise InputError(f"{path}: {_unknown('setting', key, _CONFIG_KEYS)}")
            if not isinstance(value, _CONFIG_KEYS[key]):
                forms = {"profile": '"lcmpt"', "shapes": '["ours.ttl"]', "allow_links": _LINKS_FORM}
                form = forms.get(key, '{ name = "value" }')
                raise InputError(f"{path}: write {key} in the form {key} = {form}")
        switches = {True: "on", False: "off"}
        rules = {r: switches[v] if isinstance(v, bool) else v for r, v in config.get("rules", {}).items()}
        if "allow_links" in rules:
            raise InputError(f"{path}: put allow_links above [rules], since it is not a rule")
        links = config.get("allow_links", ())
        if not all(isinstance(link, dict) and link.keys() == {"from", "to"} for link in links):
            raise InputError(f"{path}: write allow_links in the form allow_links = {_LINKS_FORM}")
        pairs = [(link["from"], link["to"]) for link in links]
        profile = config.get("profile", DEFAULT_PROFILE)
        settings = cls(profile, rules, "", config.get("institutions", {}), allow_links=pairs)
        return settings.with_shapes(Path(path).parent / str(name) for name in config.get("shapes", ()))

    def with_profile(self, profile: str | None) -> "RuleSettings":
        return replace(self, profile=profile) if profile else self

    def with_shapes(self, files: Iterable[SourceLike]) -> "RuleSettings":
        return replace(self, shapes=read_shapes(map(as_source, files), self.shapes))

    def limited_to(self, rules: Iterable[str]) -> "RuleSettings":
        """Returns settings with only the named rules on. If none are named, nothing changes."""
        named = {rule: "on" if self.rules.get(rule, "off") == "off" else self.rules[rule] for rule in rules}
        others = dict.fromkeys([*catalogue().rules, *self.own_rules()] if named else (), "off")
        limited = replace(self, rules={**self.rules, **others, **named})
        limited.check()
        return limited

    @property
    def is_for_records(self) -> bool:
        """Says whether the profile is for catalogue records rather than for a vocabulary."""
        profile = catalogue().profiles.get(self.profile)
        return profile is not None and profile.is_for_records

    def own_rules(self) -> set[str]:
        """Returns the ids of the rules that the user's own shapes define."""
        return own_shapes(self.shapes).rules

    def check(self) -> None:
        """Raises `InputError` for an unknown profile, rule or level, a clashing rule id, a bad pattern or class."""
        known = catalogue()
        if self.profile not in known.profiles:
            raise InputError(_unknown("profile", self.profile, known.profiles))
        own = self.own_rules()
        if taken := own & known.rules.keys():
            raise InputError(f"Rename the shape {min(taken)!r}: that is the id of a built-in rule")
        for institution, pattern in self.institutions.items():
            try:
                re.compile(pattern)
            except (re.error, TypeError, ValueError, OverflowError, RecursionError) as error:
                raise InputError(f"The ID pattern of {institution} is not a regular expression: {error}") from error
        for pair in self.allow_links:
            if len(pair) != 2 or not all(isinstance(kind, str) and _FULL_IRI.fullmatch(kind) for kind in pair):
                raise InputError(f"allow_links takes pairs of classes, each as a full IRI, and not {list(pair)}")
        for rule, level in self.rules.items():
            if rule not in known.rules and rule not in own:
                raise InputError(_unknown("rule", rule, [*known.rules, *own]))
            if level not in _LEVELS:
                raise InputError(f"Rule {rule}: {_unknown('level', str(level), _LEVELS)}")

    def severity(self, rule: str, usual: Severity | None, usually_on: bool = True) -> Severity | None:
        """Returns a rule's severity under these settings, or None if it is off. `usual` is its default."""
        level = self.rules.get(rule, "on" if usually_on else "off")
        return usual if level == "on" else next((s for s in SEVERITIES if s == level), None)

    def all_rules(self) -> list[Rule]:
        """Returns every built-in rule, with its severity under these settings."""
        self.check()
        return [
            replace(rule, severity=self.severity(rule.id, rule.severity, self.profile in rule.profiles))
            for rule in catalogue().rules.values()
        ]

    def active(self) -> dict[str, Severity]:
        """Returns the severity of each built-in rule that is on."""
        return {rule.id: rule.severity for rule in self.all_rules() if rule.severity}


def _unknown(what: str, name: str, known: Iterable[str]) -> str:
    choices = sorted(known)
    if len(choices) <= _MOST_CHOICES_LISTED:
        return f"Unknown {what} {name!r}. Choose from: {', '.join(choices)}"
    near = get_close_matches(name, choices, n=1)
    return f"Unknown {what} {name!r}. " + (f"Did you mean {near[0]!r}?" if near else "See `descant rules`.")

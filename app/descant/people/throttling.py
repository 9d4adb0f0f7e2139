"""Slows down failed sign-ins and public suggestions, with counts that all of a store's server processes share."""

import ipaddress
import math
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from descant import limits
from descant.errors import TooSoonError
from descant.people.accounts import key_of
from descant.people.expiring import ExpiringValues

_HOUR = 3600
_DAY = 24 * _HOUR


class _Failures(NamedTuple):
    """A count of failed sign-ins. It ends a day after it began, or an office's slips would add up for ever."""

    number: int
    first: float
    last: float


class Throttle:
    def __init__(self, store: Path) -> None:
        self._counts = ExpiringValues(store, "counts")

    def begin_sign_in(self, name: str, address: str) -> None:
        """Raises TooSoonError after too many failures. Otherwise it counts one, until `forgive` takes that back.

        Counting first means that guesses which are sent all at once are slowed too.
        """
        allowances, now = _allowances(name, address), time.time()
        with self._counts.locked():
            counts = {key: self._failures(key) for key in allowances}
            waits = (each.last + _delay(each.number - allowances[key]) - now for key, each in counts.items())
            if (wait := max(waits)) > 0:
                raise _too_soon("There have been too many failed sign-ins", wait)
            for key, each in counts.items():
                self._keep(key, each._replace(number=each.number + 1, last=now))

    def forgive(self, name: str, address: str) -> None:
        """Notes a sign-in that succeeded. The wider counts lose only that one, or a guesser could clear them."""
        own, *wider = _allowances(name, address)
        with self._counts.locked():
            self._counts.remove(own)
            for key in wider:
                counted = self._failures(key)
                self._keep(key, counted._replace(number=max(counted.number - 1, 0)))

    def count_suggestion(self, address: str) -> None:
        """Raises TooSoonError if this address has sent its share of suggestions in the last hour."""
        key, now = f"suggestions {_network(address)}", time.time()
        with self._counts.locked():
            recent = [sent for sent in self._counts.get(key) or () if sent > now - _HOUR]
            if len(recent) >= limits.SUGGESTIONS_PER_HOUR:
                cause = f"The limit is {limits.SUGGESTIONS_PER_HOUR} suggestions an hour"
                raise _too_soon(cause, recent[0] + _HOUR - now)
            self._counts.put(key, [*recent, now], _HOUR)

    def _failures(self, key: str) -> _Failures:
        return _Failures(*self._counts.get(key) or (0, time.time(), 0))

    def _keep(self, key: str, failures: _Failures) -> None:
        self._counts.put(key, list(failures), failures.first + _DAY - time.time())


def _allowances(name: str, address: str) -> Mapping[str, int]:
    """Returns the failures that cost no wait, for each count that an attempt adds to.

    The count for a name from anywhere is the most generous, so that a stranger cannot easily shut its owner out.
    """
    free, network, name = limits.SIGN_IN_FAILURES, _network(address), key_of(name)
    return {f"both {network} {name}": free, f"from {network}": 6 * free} | ({f"as {name}": 20 * free} if name else {})


def _delay(excess: int) -> float:
    return 0 if excess < 0 else min(2.0 ** min(excess + 1, 30), limits.SIGN_IN_WAIT_SECONDS)


def _network(address: str) -> str:
    """Returns who an address stands for. One IPv6 client can have a whole /64."""
    with suppress(ValueError):
        parsed = ipaddress.IPv6Address(address)
        return str(parsed.ipv4_mapped or int(parsed) >> 64)
    return address


def _too_soon(cause: str, wait: float) -> TooSoonError:
    seconds = math.ceil(wait)
    when = f"{seconds} s" if seconds < 120 else f"{math.ceil(seconds / 60)} minutes"
    return TooSoonError(f"{cause}. Try again in {when}.", retryAfter=seconds)

"""Keyword arguments in the form that the native code takes."""

import json
import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ._numbers import decimal_text

Progress = bool | Callable[[float, str], object]

_READING = frozenset(
    "allow_large both_ways decimal encoding errors first_index fitness floor format header "
    "instance loci moves problem repeats sense sheet tolerance where wild_type".split()
)
_DECIMALS = ("floor", "target", "tolerance")
_LISTS = ("loci", "rules")


def settings_json(settings: Mapping[str, Any]) -> str:
    """The settings that are not `None`."""
    given = {name: value for name, value in settings.items() if value is not None}
    for name, value in given.items():
        if name in _DECIMALS and not isinstance(value, str):
            given[name] = decimal_text(value)
        elif name in _LISTS:
            given[name] = value.split(",") if isinstance(value, str) else list(value)
        elif isinstance(value, float) and not math.isfinite(value):
            raise ValueError(f"the option `{name}` is {value}, and must be finite")
    return json.dumps(given, default=_plain)


def reading_json(options: Mapping[str, Any]) -> str:
    """The options of `read`."""
    if unknown := sorted(options.keys() - _READING):
        raise TypeError(
            f"there is no option `{unknown[0]}`; read takes {', '.join(sorted(_READING))}"
        )
    conditions = options.get("where") or {}
    if isinstance(conditions, str):
        column, _, value = conditions.partition("=")
        conditions = {column: value}
    where = [(str(column), str(value)) for column, value in conditions.items()]
    return settings_json({**options, "where": where})


def _plain(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"{value!r} cannot be the value of an option")
    return value.tolist()


@contextmanager
def watching(progress: Progress) -> Iterator[Callable[[float, str], object] | None]:
    """The function to tell of progress. `True` keeps one line up to date on standard error."""
    if progress is not True:
        yield progress or None
        return
    widest = 0

    def show(done: float, status: str) -> None:
        nonlocal widest
        line = f"{done:4.0%} {status}"
        widest = max(widest, len(line))
        print(f"\r{line:{widest}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if widest:
            print(f"\r{'':{widest}}\r", end="", file=sys.stderr, flush=True)

"""The command that reproduces an analysis."""

import shlex
from collections.abc import Sequence
from itertools import pairwise

from dashboard.data.reading import ReadOptions
from dashboard.planning.spec import AnalysisSpec

SAMPLE_PREFIX = "sample:"


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _option(name: str, text: str) -> list[str]:
    return [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]


def source_words(file: str, options: ReadOptions, added: Sequence[str] = ()) -> list[str]:
    """How the command line names the data."""
    words = [f"./{file}" if file.startswith("-") and file != "-" else file]
    for name, value in (options.model_dump(exclude_defaults=True) | {"add": tuple(added)}).items():
        for entry in value if isinstance(value, tuple) else [value]:
            words += _option(name, str(entry))
    return words


def command_line(spec: AnalysisSpec, source: Sequence[str]) -> str:
    words = ["lagwise", "forecast", *source]
    for name, text in spec.to_pairs():
        if name.startswith("roll_up") and _option(name, text) in map(list, pairwise(source)):
            continue  # it is among the reading options already
        if isinstance(getattr(spec, name), bool):
            words.append(flag(name if text == "true" else f"no_{name}"))
        else:
            words += _option(name, text)
    return shlex.join(words)

"""A setting that is kept as text, but must follow a notation."""

from collections.abc import Callable

from pydantic import AfterValidator


def parsed_by(parse: Callable[[str], object]) -> AfterValidator:
    def check(text: str) -> str:
        parse(text)
        return text

    return AfterValidator(check)

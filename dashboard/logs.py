"""A log that tells where a fault happened, and nothing of the data that it happened to."""

import logging
import traceback
from typing import Any


class _WithoutData(logging.Formatter):
    """An exception's message may quote a value or a name, so only its kind and its frames are written."""

    def formatException(self, ei: Any) -> str:  # noqa: N802
        error, parts = ei[1], []
        while error is not None:
            parts.append("".join(traceback.format_tb(error.__traceback__)) + type(error).__qualname__)
            error = error.__cause__
        return "\ncaused by\n".join(parts)


def start_logging() -> None:
    logger = logging.getLogger("dashboard")
    if not logger.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(_WithoutData("%(asctime)s %(levelname)s %(name)s: %(message)s"))
        logger.addHandler(handler)
        logger.propagate = False


def log_fault(what: str) -> None:
    """The exception being handled. This may be a job's process, in which nothing has started the log."""
    start_logging()
    logging.getLogger("dashboard").exception(what)

"""A request's body is read whole or refused. Werkzeug trusts gunicorn to see to that, and gunicorn does not."""

import io
from functools import cached_property
from typing import IO, Any, cast

import flask
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

_CUT_SHORT = "Only a part of what was sent has arrived, so nothing was stored. Send it again."


class WholeRequest(flask.Request):
    @cached_property
    def stream(self) -> IO[bytes]:
        declared, limit = self.content_length, self.max_content_length
        if declared is None and not self.environ.get("wsgi.input_terminated"):
            return io.BytesIO()
        if limit is not None and (declared or 0) > limit:
            raise RequestEntityTooLarge
        return cast(IO[bytes], _Counted(self.environ["wsgi.input"], declared, limit))


class _Counted(io.RawIOBase):
    def __init__(self, source: IO[bytes], declared: int | None, limit: int | None) -> None:
        self._source, self._declared, self._limit, self._count = source, declared, limit, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        wanted = len(buffer) if self._declared is None else min(len(buffer), self._declared - self._count)
        try:
            part = self._source.read(wanted) if wanted else b""
        except (OSError, ValueError) as error:  # a chunk that breaks off
            raise BadRequest(_CUT_SHORT) from error
        if wanted and not part and self._declared is not None:
            raise BadRequest(_CUT_SHORT)
        self._count += len(part)
        if self._limit is not None and self._count > self._limit:
            raise RequestEntityTooLarge
        buffer[: len(part)] = part
        return len(part)

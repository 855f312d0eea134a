"""From bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from dashboard.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_WESTERN = ("cp1252", "mac_roman", "cp850")
_OTHERS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp932", "gb18030", "cp949", "big5")
_WESTERN_LETTERS = set("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ")
_WESTERN_SIGNS = set("€£¥°§©®±µ²³ºª«»–—‘’“”„…•·×†‰½¼¾´\xa0")


def decode(content: bytes, encoding: str | None) -> tuple[str, str, bool]:
    """The text, its encoding, and whether that was a guess."""
    stated = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None) or _wide(content)
    if stated:
        try:
            return content.decode(stated), stated, False
        except LookupError as error:
            raise InputError(
                f"“{stated}” is not an encoding. Give one such as utf-8 or cp1252 (--encoding)."
            ) from error
        except ValueError as error:
            raise InputError(
                f"The file is not valid {stated} text. Save it as UTF-8, or give its encoding (--encoding)."
            ) from error
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode(), "utf-8", False
    except UnicodeDecodeError:
        if mended := _mostly_utf8(content):
            return mended, "utf-8 with some cp1252", True
        guess = _code_page(content)
        return content.decode(guess, errors="replace"), guess, True


def _mostly_utf8(content: bytes) -> str | None:
    """A UTF-8 file into which a few letters were pasted from an older one."""
    text = content.decode(errors="surrogateescape")
    runs = re.findall(r"[^\x00-\x7f]+", text)
    if 4 * sum(bool(_STRAY_BYTE.search(run)) for run in runs) > len(runs):
        return None
    return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _wide(content: bytes) -> str | None:
    """UTF-16 without a mark shows itself by the zero byte beside each digit."""
    even, odd = content[0:4000:2], content[1:4000:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return name
    return None


def _code_page(content: bytes) -> str:
    # A table is nearly all digits, which would drown the few words that the detector needs.
    fields = re.findall(rb"[^\n\r\t,;]{0,40}[\x80-\xff][^\n\r\t,;]*", content[:200_000] + content[200_000:][-20_000:])
    sample = b" ".join(dict.fromkeys(fields))[:20_000]
    for name in _WESTERN:
        if _reads_as_western(sample.decode(name, errors="replace")):
            return name
    # Almost any bytes are valid as half-width katakana, in which no one writes headings.
    matches = from_bytes(sample, cp_isolation=[*_OTHERS, _WESTERN[0]])
    return next((match.encoding for match in matches if not re.search("[ｦ-ﾟ]{4}", str(match))), _WESTERN[0])


def _reads_as_western(text: str) -> bool:
    """Western European words have few accents, all familiar, no capital after a small letter and no sign inside."""
    if re.search(r"[^\x00-\x7f]{4}|[a-z][À-Þ]|[A-Za-z][^\w\x00-\x7f’–—´\xa0][a-z]|[a-z][³¹][a-z]", text):
        return False
    return all(char.isascii() or char.lower() in _WESTERN_LETTERS or char in _WESTERN_SIGNS for char in text)

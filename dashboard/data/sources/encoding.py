"""From bytes to text."""

import codecs
import re
import unicodedata

from dashboard.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_WESTERN = ("cp1252", "mac_roman", "cp850")
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "cp1258")
_OTHERS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5")
_WESTERN_ODDS, _WESTERN_FLOOR, _NEARLY, _MOST_OFFERED = 1.2, 0.003, 0.33, 4
_COMMONER = {"gb18030": 2}  # a few Chinese characters are often valid Korean too
_WESTERN_LETTERS = set("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ")
_WESTERN_SIGNS = set("€£¥°§©®±µ²³ºª«»–—‘’“”„…•·×†‰½¼¾´\xa0")


def decode(content: bytes, encoding: str | None) -> tuple[str, str, dict[str, str]]:
    """The text, its encoding, and where that was a guess the candidates."""
    stated = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None) or _wide(content)
    if stated:
        try:
            return content.decode(stated), stated, {}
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
        return content.decode(), "utf-8", {}
    except UnicodeDecodeError:
        if mended := _mostly_utf8(content):
            return mended, "utf-8 with some cp1252", {"utf-8": ""}
        guess, *_ = candidates = _code_pages(content)
        return content.decode(guess, errors="replace"), guess, candidates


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


def _code_pages(content: bytes) -> dict[str, str]:
    """The likeliest, and any nearly as likely that read differently; each with some words as they would read."""
    from chardet import detect_all  # few files need it

    # A table is nearly all digits, which would drown the few words that the detector needs.
    fields = re.findall(rb"[^\n\r\t,;]{0,40}[\x80-\xff][^\n\r\t,;]*", content[:200_000] + content[200_000:][-20_000:])
    distinct = list(dict.fromkeys(fields))
    sample = b", ".join(distinct)[:20_000].rpartition(b", ")[0] if len(distinct) > 500 else b", ".join(distinct)
    heading = content[:300].partition(b"\n")[0] if len(sample) < 300 else b""
    guesses = detect_all(
        b" ".join([heading, sample]),
        ignore_threshold=True,
        include_encodings={*_WESTERN, *_LATIN, *_OTHERS},
        compat_names=False,
    )
    scores = {
        codecs.lookup(guess["encoding"]).name.replace("-", "_"): guess["confidence"]
        for guess in guesses[::-1]
        if guess["encoding"]
    }
    scores |= {name: odds * scores[name] for name, odds in _COMMONER.items() if name in scores}
    # Most such files are Western. Where that reading is sound, only another of Latin letters can displace it.
    western = next((name for name in _WESTERN if _reads_as_western(sample.decode(name, errors="replace"))), None)
    if western:
        scores = {name: score for name, score in scores.items() if western != _WESTERN[0] or name in _LATIN}
        scores[western] = _WESTERN_ODDS * scores.get(western, 0) + _WESTERN_FLOOR
    likely = sorted(
        (name for name in scores if scores[name] >= _NEARLY * max(scores.values())), key=lambda name: -scores[name]
    )
    readings: dict[str, str] = {}
    for name in likely:
        text = unicodedata.normalize("NFC", sample.decode(name, errors="replace"))
        readings[text] = name if name == western else readings.get(text, name)
    return {name: text[:40] for text, name in list(readings.items())[:_MOST_OFFERED]} or {_WESTERN[0]: ""}


def _reads_as_western(text: str) -> bool:
    """Western European words have few accents, all familiar, no capital after a small letter and no sign inside."""
    if re.search(r"[^\x00-\x7f]{4}|[a-z][À-Þ]|[A-Za-z][^\w\x00-\x7f’–—´\xa0][a-z]|[a-z][³¹][a-z]", text):
        return False
    return all(char.isascii() or char.lower() in _WESTERN_LETTERS or char in _WESTERN_SIGNS for char in text)

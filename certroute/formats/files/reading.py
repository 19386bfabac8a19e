"""The one place where a file's bytes become text."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

from certroute.errors import InputError
from certroute.model.decimals import quoted

MAX_BYTES = 1 << 28
MAX_PACKING = 100
MAX_LINES = 3_000_000
MAX_LINE_LENGTH = 1 << 23

# The mark of UTF-32 LE begins with that of UTF-16 LE, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_PICKLE = "a pickle, which could run code and is never loaded: save the arrays with numpy.savez"
_OTHER_FILES = {
    b"PK\x03\x04": "a zip archive or a workbook, not a text file",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file: save it as .xlsx or CSV",
    b"\x93NUMPY": "a NumPy array, not a text file: save a data set with numpy.savez",
    b"\x80\x04\x95": _PICKLE,
    b"\x80\x05\x95": _PICKLE,
    b"%PDF-": "a PDF document, not a text file",
    b"\xfd7zXZ": "compressed with xz: unpack it first",
    b"BZh91AY": "compressed with bzip2: unpack it first",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
# Other code pages, read as Windows-1252, give runs of accents or symbols inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[A-Za-z][¡-©«¬¯±µ-¹¼-¿\ufffd][A-Za-z]|\ufffd")


class LineError(InputError):
    """A fault at a known place in a file, such as ``line 7``."""

    def __init__(self, place: int | str, cause: object = "") -> None:
        super().__init__(
            f"line {place}: {cause}" if isinstance(place, int) else f"{place}: {cause}"
        )


@contextmanager
def at(place: int | str) -> Iterator[None]:
    """Give a line number, or another place, to the errors raised inside that have none."""
    try:
        yield
    except LineError:
        raise
    except InputError as error:
        raise LineError(place, error) from None


@contextmanager
def naming(path: str | PathLike[str]) -> Iterator[None]:
    """Put the file's name before each error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}{',' if isinstance(error, LineError) else ':'} {error}") from None


def read_text(path: str | PathLike[str], *, encoding: str | None = None) -> str:
    """Read a text file, gzipped or not, in whatever encoding and line ending it was saved.

    Returns
    -------
    str
        The text, with no byte-order mark, and with each line ended by a newline alone.

    Raises
    ------
    InputError
        If the file is missing, empty, binary or too large. The message names the file.
    """
    with naming(path):
        return decode(read_bytes(path), encoding)[0]


def read_bytes(path: str | PathLike[str]) -> bytes:
    """The file's content, unpacked if it is gzipped, within the size limits."""
    try:
        with open(path, "rb") as file:
            data = _at_most(file, MAX_BYTES, f"the limit is {MAX_BYTES >> 20} MiB")
        if data.startswith(b"\x1f\x8b"):
            limit = unpacked_limit(data)
            cause = f"unpacked, it has more than {limit >> 20} MiB"
            data = _at_most(gzip.GzipFile(fileobj=io.BytesIO(data)), limit, cause)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged or truncated ({error})") from None
    except (OSError, ValueError) as error:
        raise InputError(str(getattr(error, "strerror", None) or error)) from None
    return data


def unpacked_limit(packed: bytes) -> int:
    """How many bytes these may unpack to."""
    return min(MAX_BYTES, max(1 << 24, MAX_PACKING * len(packed)))


def _at_most(stream: io.BufferedIOBase, limit: int, cause: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 20):
        chunks.append(chunk)
        size += len(chunk)
        if size > limit:
            raise InputError(f"the file is too large: {cause}")
    return b"".join(chunks)


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding had to be guessed."""
    for magic, what in _OTHER_FILES.items():
        if data.startswith(magic):
            raise InputError(f"this is {what}")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _wide_encoding(data)
    guess = None
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        if known or _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            cause = f"the text is not valid {known or 'utf-8'}: mend the line"
            raise LineError(line, cause if marked else f"{cause}, or see --encoding") from None
        guess = _code_page(data)
        text = data.decode(guess, errors="replace")
    except (LookupError, ValueError):
        raise InputError(f"--encoding: unknown encoding {quoted(encoding)}") from None
    text = _tidied(text)
    return text, [_guess_warning(text, guess)] if guess else []


def _wide_encoding(data: bytes) -> str | None:
    """Know UTF-16 without a mark by the zero in every other byte of digits and separators."""
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 3 * zeros.count(0) > len(zeros) and 10 * others.count(0) < len(others):
            return name
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """A code page would garble all the good letters for the sake of a few stray bytes."""
    text = data[: 1 << 20].decode(errors="replace")
    return 0 < 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", errors="ignore"))


def _code_page(data: bytes) -> str:
    if b"\x00" in data:
        raise InputError("this is binary data, not a text file")
    sample = data[: 1 << 20]
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[^\n\r\t,;0-9]+", sample)[:5000])
    pages = [f"cp{n}" for n in (*range(1250, 1259), 850, 874, 932, 936, 949, 950)]
    best = from_bytes(words, cp_isolation=[*pages, "mac_roman"]).best()
    return best.encoding if best else "cp1252"


def _guess_warning(text: str, encoding: str) -> str:
    found = re.search(r"[^\x00-\x7f]", text)
    place = found.start() if found else 0
    line = text.count("\n", 0, place) + 1
    begin = max(text.rfind("\n", 0, place) + 1, place - 15)
    excerpt = quoted(text[begin : begin + 30].partition("\n")[0])
    return (
        f"the file is not UTF-8; taken as {encoding}, line {line} reads {excerpt}. "
        "If that is wrong, give --encoding"
    )


def _tidied(text: str) -> str:
    text = text.replace("\ufeff", "").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError("the file is empty")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the file is too large: the limit is {MAX_LINES:,} lines")
    if (zero := text.find("\x00")) >= 0:
        raise LineError(text.count("\n", 0, zero) + 1, "this is binary data, not text (a NUL byte)")
    if len(_CONTROL.findall(text, 0, 4096)) > 8 + min(len(text), 4096) // 16:
        raise InputError("this is binary data, not a text file")
    return text


def split_lines(text: str) -> Iterator[str]:
    """Each line with its newline, one at a time, within the limit on a line's length."""
    begin, number = 0, 1
    while begin < len(text):
        end = text.find("\n", begin) + 1 or len(text)
        if end - begin > MAX_LINE_LENGTH:
            raise LineError(number, f"the line is longer than {MAX_LINE_LENGTH:,} characters")
        yield text[begin:end]
        begin, number = end, number + 1


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """The number and the trimmed text of each line that is neither blank nor a # comment."""
    for number, line in enumerate(split_lines(text), 1):
        if (line := line.strip()) and line[0] != "#":
            yield number, line

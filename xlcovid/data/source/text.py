"""A text file's rows: its encoding, its separator and its comments."""

import codecs
import contextlib
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcovid.data.columns.distinct_cells import Codes, ColumnBuilder
from xlcovid.data.dataset import Note
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.source import large_text
from xlcovid.data.source.sheet import Coded, Row, Sheet, check_rows
from xlcovid.data.source.streams import BLOCK_BYTES, Stream
from xlcovid.data.words import dates, label_headers
from xlcovid.errors import UserError
from xlcovid.text import Text, message

LARGE_BYTES = 6_000_000  # from here on, reading only some columns repays the import of DuckDB
SNIFFED_LINES = 60
MOST_COMMENTS = 1000  # lines above a table
WIDE_ZEROS = 0.8  # the share of every second byte that is zero in UTF-16 with no mark
ROOM_ABOVE = 2  # times the largest of its neighbours that a number may have been before it was cut
_TAIL_BYTES = 1 << 17
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"-?[\d.,\s]+")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\r?\n?', re.IGNORECASE)
_BREAK, _SPACED_QUOTE = re.compile(r"\r\n?|\n"), re.compile(' +"')
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
_COMMENT = re.compile(r"#(?![,;\t|]|N/[AD]\b|[¡¿]|[A-Z/0]+[!?]|#{3,}[,;\t|])")  # not a cell's "#" or #REF!
_CUT_SHORT = Note(
    Text("¿Archivo cortado?", "File cut short?"),
    Text(
        "{source} acaba en {cell!r}, sin fin de línea. Si la descarga se cortó, a ese número le faltan "
        "cifras: compruébelo.",
        "{source} ends in {cell!r}, with no end of line. If the download was cut short, that number lacks "
        "digits: check it.",
    ),
)


@dataclass(frozen=True)
class Survey:
    """What one pass over the bytes shows."""

    size: int
    breaks: int  # line feeds
    is_utf8: bool
    has_nul: bool
    has_hash: bool
    tail: bytes


def _survey(stream: Stream) -> Survey:
    size, lines, is_utf8, has_nul, has_hash, tail = 0, 0, True, False, False, b""
    decoder = codecs.getincrementaldecoder("utf-8")()
    for block in stream.blocks():
        if len(block) == BLOCK_BYTES and b"\n" not in block and b"\r" not in block:
            raise _not_a_table(stream)
        lines += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
        check_rows(stream, lines)
        if is_utf8 and not (block.isascii() and tail[-1:].isascii()):
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                is_utf8 = False
        size, tail = size + len(block), (tail + block[-_TAIL_BYTES:])[-_TAIL_BYTES:]
        has_nul, has_hash = has_nul or b"\0" in block, has_hash or b"#" in block
    return Survey(size, lines, is_utf8 and not decoder.getstate()[0], has_nul, has_hash, tail)


def _not_a_table(stream: Stream) -> UserError:
    return UserError(
        message(
            f"{stream} no es texto (CSV, TSV) ni un libro (.xlsx, .xlsm, .xls, .ods) ni una tabla .dbf",
            f"{stream} is neither text (CSV, TSV) nor a workbook (.xlsx, .xlsm, .xls, .ods) nor a .dbf table",
        )
    )


def _plain_encoding(stream: Stream, head: bytes) -> str | None:
    """The encoding that the first bytes show, if they show one."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 0 in zeros[:2] and zeros.count(0) > WIDE_ZEROS * len(zeros):
            return name
    if head.startswith((b"%PDF", b"\0")) or (0 in head and (_BINARY.search(head) or b"\n" not in head)):
        raise _not_a_table(stream)
    return None


@contextlib.contextmanager
def decoding(stream: Stream, encoding: str) -> Iterator[None]:
    """Turns a failure to decode into advice."""
    try:
        yield
    except LookupError:
        raise UserError(
            message(
                f"--encoding {encoding} no es una codificación conocida",
                f"--encoding {encoding} is not a known encoding",
            )
        ) from None
    except UnicodeError:
        raise UserError(
            message(
                f"{stream} no es texto {encoding}: diga su codificación con --encoding",
                f"{stream} is not {encoding} text: name its encoding with --encoding",
            )
        ) from None


def _separator(lines: list[str]) -> str:
    """The separator that cuts the lines into the most headers, dates and numbers."""

    def sense(separator: str) -> int:
        cells = (cell.strip() for row in csv.reader(lines, delimiter=separator) for cell in row[:40])
        return sum(
            bool(_NUMBER.fullmatch(cell) or dates.is_date(cell) or label_headers.is_known(cell))
            for cell in cells
        )

    found = {mark: count for mark in ",;\t|" if (count := sum(line.count(mark) for line in lines))}
    if set(found) <= {","} and (not found or "," in lines[0]):
        return ","
    if len(found) == 1 and "," not in found:
        return next(iter(found))
    # A line of bare numbers passes for one number, so a tie goes to the commonest mark.
    return max(dict.fromkeys([*found, ";"]), key=lambda mark: (sense(mark), found.get(mark, 0)))


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


@dataclass(frozen=True)
class TextFile:
    stream: Stream
    survey: Survey
    encoding: str
    separator: str = ","
    width: int = 0  # the usual number of cells in a line
    comments: bool = False  # a line that starts with # is one, unless it may be the header

    @contextlib.contextmanager
    def lines(self) -> Iterator[Iterator[str]]:
        """A NUL, which some exports write in empty cells, reads as a space."""
        with (
            decoding(self.stream, self.encoding),
            self.stream.open() as file,
            io.TextIOWrapper(file, self.encoding, newline="") as text,
        ):
            lines = itertools.chain([text.readline().lstrip("\ufeff")], text)
            yield (line.replace("\0", " ") for line in lines) if self.survey.has_nul else lines

    def rows(self) -> Generator[Row, None, None]:
        """A comment is a row of one cell."""
        between_rows, begun = True, False

        def with_comments_quoted(lines: Iterator[str]) -> Iterator[str]:
            nonlocal between_rows
            for line in lines:
                comment = between_rows and _COMMENT.match(line)
                if comment and (begun or '="' in line or len(_cells(line, self.separator)) != self.width):
                    line = '"' + line.strip().replace('"', '""') + '"\n'
                between_rows = False
                yield line

        with self.lines() as lines:
            first = next(lines)
            lines = itertools.chain(["\n" if _DECLARED.fullmatch(first) else first], lines)
            # Strict, or an unclosed quote would swallow the rest of the file in silence.
            reader = csv.reader(
                with_comments_quoted(lines) if self.comments else lines,
                delimiter=self.separator,
                skipinitialspace=True,
                strict=True,
            )
            try:
                if not self.comments:
                    yield from reader
                for row in reader:
                    between_rows = True
                    begun = begun or (sum(map(bool, row)) > self.width / 2 and not _COMMENT.match(row[0]))
                    yield row
            except csv.Error as error:
                where = f"{self.stream}, {message('línea', 'line')} {reader.line_num}"
                raise UserError(
                    message(
                        f"{where}: no es una tabla CSV válida; busque unas comillas sueltas ({error})",
                        f"{where}: not a valid CSV table; look for a stray quote ({error})",
                    )
                ) from None

    def columns(self, positions: Sequence[int], skipped: int) -> list[Coded] | None:
        """Those columns of `rows`, below the first `skipped`. None if a row is blank, short or long."""
        with contextlib.closing(self.rows()) as rows:
            above, first = list(itertools.islice(rows, skipped)), list(itertools.islice(rows, SNIFFED_LINES))
        if not first or max(positions, default=len(first[0])) >= len(first[0]):
            return None
        plain = self.encoding in ("utf-8", "utf-8-sig") and not (self.stream.packed or self.survey.has_nul)
        lines = skipped + sum(len(_BREAK.findall(cell)) for row in above for cell in row)
        with self.lines() as every:
            text = self.stream.path if plain and lines == 1 else itertools.islice(every, lines, None)
            read = large_text.read_columns(text, self.separator, len(first[0]), positions)
        blanks = max(len(_BREAK.findall(self._tail[len(self._tail.rstrip("\r\n")) :])) - 1, 0)
        if not read or self._has_odd_lines(lines, lines + len(read[0][1]) + blanks):
            return None
        if any(_SPACED_QUOTE.match(cell) for cells, _ in read for cell in cells):
            return None
        columns = [_as_in_rows(*column, blanks) for column in read]
        # Should the two parsers ever differ, on where the table starts or how it is quoted, ours decides.
        agree = all(
            [cells[code] for code in codes[: len(first)]]
            == [row[at] if at < len(row) else "" for row in first]
            for at, (cells, codes) in zip(positions, columns, strict=True)
        )
        return columns if agree else None

    @property
    def _tail(self) -> str:
        """The last lines, good enough for their digits and their breaks."""
        return self.survey.tail.replace(b"\0", b"").decode("latin-1")

    def _has_odd_lines(self, above: int, rows: int) -> bool:
        """Whether blank lines or comments may stand among the file's `rows`, below its first lines."""
        if self.survey.breaks + (not self._tail.endswith("\n")) == rows and not self.survey.has_hash:
            return False
        blank = False
        with self.lines() as lines:
            for line in itertools.islice(lines, above, None):
                if line[0] not in "\r\n" and (blank or (self.comments and _COMMENT.match(line))):
                    return True
                blank = line[0] in "\r\n"
        return False

    def cut_short(self) -> tuple[Note, ...]:
        """A note if the file stops in a number or a date that lacks a digit to be like its neighbours."""
        tail = self._tail
        if not re.search(r"\d[.,]?\Z", tail):
            return ()
        *above, last = [_cells(line, self.separator) for line in tail.splitlines()[-SNIFFED_LINES:]]
        cell = last[-1].strip()
        neighbours = [row[len(last) - 1] for row in above[1:] if len(row) >= len(last)]
        note = Note(_CUT_SHORT.kind, _CUT_SHORT.text.format(source=self.stream.path.name, cell=cell))
        if not _NUMBER.fullmatch(cell):
            dated = [len(each.strip()) for each in neighbours if dates.is_written_date(each)]
            return (note,) if len(set(dated)) == 1 and len(cell) < dated[0] else ()
        if cell == "0":
            return ()
        neighbours += last[-2:-1] if len(last) > SNIFFED_LINES else []  # the days run across
        largest = max((_digits(each) for each in neighbours if _NUMBER.fullmatch(each)), default=0)
        if len(last) >= self.width and 10 * _digits(cell) > ROOM_ABOVE * largest:
            return ()
        return (note,)


def _as_in_rows(cells: list[str], codes: Codes, blanks: int) -> Coded:
    """The column without the spaces that start its cells, and with so many blank rows at its end."""
    if not (blanks or any(cell.startswith(" ") for cell in cells)):
        return cells, codes
    builder = ColumnBuilder()
    builder.extend([*(cell.lstrip(" ") for cell in cells), *[""] * bool(blanks)])
    stripped = builder.finish("")
    return stripped.cells, stripped.codes[np.append(codes, np.full(blanks, len(cells), np.int32))]


def _digits(number: str) -> float:
    return float(re.sub(r"\D", "", number) or 0)


def _with_dialect(file: TextFile, separator: str | None) -> TextFile:
    with file.lines() as lines:
        first, table = [], list[str]()
        for line in itertools.islice(lines, MOST_COMMENTS):
            first.append(line)
            table += [] if _COMMENT.match(line) else [line]
            if len(table) == SNIFFED_LINES:
                break
    comments = file.survey.has_hash and len(table) > 1  # else the rows start with a number such as #12
    table = table if comments else first[:SNIFFED_LINES]
    declared = _DECLARED.fullmatch(first[0])
    try:
        separator = separator or (declared[1] if declared else _separator(table))
        widths = Counter(len(_cells(line, separator)) for line in table if line.strip())
    except csv.Error:  # reading the rows will say where
        return replace(file, separator=separator or ",")
    width = max(widths, key=lambda each: (widths[each], each), default=0)
    return replace(file, separator=separator, width=width, comments=comments)


def text_sheet(stream: Stream, name: str, head: bytes, options: ReadOptions, say: Say) -> Sheet:
    encoding = options.encoding or _plain_encoding(stream, head)
    survey = _survey(stream)
    if encoding is None and not survey.is_utf8:
        shown = stream.member or stream.path.name
        say(
            message(
                f"{shown}: no es UTF-8, así que se lee como Windows-1252 (--encoding lo cambia)",
                f"{shown}: not UTF-8, so read as Windows-1252 (--encoding changes that)",
            )
        )
    encoding = encoding or ("utf-8" if survey.is_utf8 else "cp1252")
    file = _with_dialect(TextFile(stream, survey, encoding), options.separator)
    columns = file.columns if survey.size >= LARGE_BYTES else None
    return Sheet(name, file.rows(), stream.position, encoding, file.separator, file.cut_short(), columns)

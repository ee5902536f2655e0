"""Pieces of formula that several sheets use. Only functions that every spreadsheet program has."""

import re
from collections.abc import Sequence

from xlcovid.methods import alarm
from xlcovid.workbook.kit.layout import Layout, Whole

DASH = '"–"'
NEW_LINE = '" "&CHAR(10)'  # LibreOffice can drop the break from a saved result
_MARK = re.compile(r"(?<=\d)([.,])(?=\d)")


def on(column: str, day: str) -> str:
    """A day's cell in a column of the data sheet, whose first row is the header."""
    return f"INDEX({column},{day}+1)"


def span(column: str, first: str, last: str) -> str:
    return f"{on(column, first)}:{on(column, last)}"


def indicator(day: str) -> str:
    return f"INDEX(data_table,{day}+1,@column)"


def indicator_span(first: str, last: str) -> str:
    return f"{indicator(first)}:{indicator(last)}"


def number_or(value: str, otherwise: str = '""') -> str:
    return f"IF(ISNUMBER({value}),{value},{otherwise})"


def plotted(value: str) -> str:
    """A chart draws text as zero, and leaves out #N/A."""
    return f"={number_or(value, 'NA()')}"


def shown(value: str) -> str:
    return f"=IFERROR({number_or(value, DASH)},{DASH})"


def words(value: str) -> str:
    """A model's words. A frozen cell with none is empty, and a bare reference to it would show 0."""
    return f'=IFERROR({value}&"","")'


def blank_on_error(call: str) -> Whole:
    return Whole(f'=IFERROR({call},"")')


def first_that_holds(cases: Sequence[tuple[str, str]], otherwise: str = '""') -> str:
    return "".join(f"IF({condition},{result}," for condition, result in cases) + otherwise + ")" * len(cases)


def first_row_where(condition: str, cells: str) -> Whole:
    """The sheet's row, or 0. `condition` has a number for each of `cells`."""
    return Whole(f"=MOD(10000-MAX(({condition}>0)*(10000-ROW({cells}))),10000)")


def last_position_where(condition: str, cells: str) -> str:
    """Counted from the row under the header, or 0."""
    return f"MAX(SUMPRODUCT(MAX({condition}*ROW({cells})))-1,0)"


def window_sum(column: str, last: str, days: int) -> str:
    """Blank unless every one of the days has a number."""
    cells = span(column, f"{last}-{days - 1}", last)
    return f'IF(N({last})<{days},"",IF(COUNT({cells})={days},SUM({cells}),""))'


def total_to(measure: str, day: str) -> str:
    """The cumulative count; blank once a day is missing."""
    cells, first, prior = span(f"data_{measure}", "1", day), f"@first_{measure}", f"data_prior_{measure}"
    known = f"AND(COUNT({cells})={day}-{first}+1,OR({day}>={first},ISNUMBER({prior})))"
    return f'IF({day}="","",IF({known},N({prior})+SUM({cells}),""))'


def day_from(entry: str, default: str) -> str:
    """An input that takes a day's number or its date; -1 if it is neither."""
    return (
        f'IF({entry}="",{default},IF(ISNUMBER({entry}),IF({entry}>9999,INT({entry})-@day_zero,{entry}),-1))'
    )


def date_of(day: str) -> str:
    return f'IF(ISNUMBER({day}),@day_zero+{day},"")'


def date_in_words(layout: Layout, date: str) -> str:
    """TEXT's date codes differ with Excel's language, so the date is put together by hand."""
    day, month = (f'RIGHT("0"&{part}({date}),2)' for part in ("DAY", "MONTH"))
    return (
        f'{day}&"/"&{month}&"/"&YEAR({date})'
        if layout.lang == "es"
        else f'YEAR({date})&"-"&{month}&"-"&{day}'
    )


def add_number_marks(layout: Layout) -> None:
    """Adds @thousands_mark and @decimal_mark: those that the reader's spreadsheet shows in its cells.

    NOW makes a spreadsheet read them on opening, so nothing that calls Python may depend on them. `refresh`
    leaves `book_number_sample` as a spreadsheet last saved it; until one has, the marks are the language's.
    """
    calc, usual = layout.calc, layout.quote("1.000,0", "1,000.0")
    calc.stored(book_number_sample="=FIXED(1000+0*NOW(),1)")
    calc.values(
        reader_sample=f'=IF(IFERROR(@book_number_sample,"")="",{usual},@book_number_sample)',
        fixed_sample="=FIXED(1000+0*LEN(@reader_sample),1)",  # the formula engine's is always English
    )
    for prefix, sample in (("", "@reader_sample"), ("fixed_", "@fixed_sample")):
        marks = {"thousands": f"=MID({sample},2,LEN({sample})-6)", "decimal": f"=LEFT(RIGHT({sample},2),1)"}
        calc.values(**{f"{prefix}{name}_mark": formula for name, formula in marks.items()})


def number_in_words(value: str, decimals: int | str = 0) -> str:
    """A number for a sentence, rounded, and written as the cells beside it are."""
    digits = f"FIXED({value},{decimals})"
    if decimals == 0:
        return f"SUBSTITUTE({digits},@fixed_thousands_mark,@thousands_mark)"
    grouped = (
        f'SUBSTITUTE(SUBSTITUTE({digits},@fixed_decimal_mark,"|"),@fixed_thousands_mark,@thousands_mark)'
    )
    return f'SUBSTITUTE({grouped},"|",@decimal_mark)'


def quote_with_numbers(layout: Layout, es: str, en: str) -> str:
    """As `Layout.quote`, for words such as "per 100,000" or "above 1.5": their marks become the cells'."""
    thousands = layout.say(".", ",")
    pieces = _MARK.split(layout.say(es, en))
    pieces[::2] = [layout.quote(words, words) for words in pieces[::2]]
    pieces[1::2] = ["@thousands_mark" if mark == thousands else "@decimal_mark" for mark in pieces[1::2]]
    return "&".join(pieces)


def marked(layout: Layout, es: str, en: str) -> str:
    """A cell's fixed words. They are a formula only where they hold such a number."""
    words = layout.say(es, en)
    return f"={quote_with_numbers(layout, es, en)}" if _MARK.search(words) else words


def as_typed(call: str) -> str:
    """A formula's text, with the decimal mark and the separator that the reader has to type."""
    text = call.replace('"', '""')
    separated = f'SUBSTITUTE("{text}",",",IF(@decimal_mark=",",";",","))'
    return f'SUBSTITUTE({separated},".",@decimal_mark)'


def with_counts_marked(layout: Layout, sentence: str) -> str:
    """A cell's sentence whose counts `listings.in_words` wrote, with the cells' thousands mark."""
    if layout.lang == "es":
        return f'SUBSTITUTE({sentence},"\N{NO-BREAK SPACE}",@thousands_mark)'
    return f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({sentence},", ","|"),",",@thousands_mark),"|",", ")'


def sentences(cases: Sequence[tuple[str, str]], otherwise: str) -> str:
    """The warnings whose conditions hold, one after another."""
    joined = "&".join(f'IF({condition},"⚠ "&{words}&" ","")' for condition, words in cases)
    return f"IF(OR({','.join(condition for condition, _ in cases)}),{joined},{otherwise})"


def level_name(layout: Layout, index: str) -> str:
    names = ",".join(layout.quote(*name) for name in alarm.LEVELS)
    return f'IF(ISNUMBER({index}),CHOOSE(1+MIN(4,INT(ROUND({index}*5,{alarm.LEVEL_DIGITS}))),{names}),"")'

"""What tops every sheet, daily or weekly: the subtitle, and a banner for whatever stands in the way."""

from typing import NamedTuple

from xlcovid.data.example import SIMULATED, TELLING_ROWS
from xlcovid.text import Text
from xlcovid.workbook.kit import formula_parts as p
from xlcovid.workbook.kit.layout import Layout
from xlcovid.workbook.sheets import cumulative
from xlcovid.workbook.vba import MODELS_NEED_PYTHON, NO_PYTHON

_SIMULATED = Text("DATOS SIMULADOS.", "SIMULATED DATA.")
_STALE = Text(
    "Los datos o las entradas han cambiado desde que se calculó esta hoja. Para renovarla: xlcovid refresh.",
    "The data or the inputs have changed since this sheet was calculated. To renew it: xlcovid refresh.",
)
_STALE_IN_SHORT = Text("Sin renovar: ejecute xlcovid refresh.", "Out of date: run xlcovid refresh.")
_MIXED = Text(
    "Estos casos no son los del ejemplo, pero en DATOS quedan sus notas «Dato simulado». Borre las notas, y "
    "las filas y columnas que queden de él.",
    'These cases are not the example\'s, but its "Simulated" notes remain in DATA. Clear the notes, and '
    "whatever rows and columns are left of it.",
)


class Counts(NamedTuple):
    """The columns of DATOS that must not be cumulative: see `cumulative.add`."""

    measures: tuple[str, ...]
    last: str
    shared: str = "0"


_WEEKLY = Counts(("cases",), "@last_row")


def headers_moved(layout: Layout, when: str) -> tuple[str, str]:
    """A condition and its words: `@unreadable_row` is the header, under a title. `when` holds the time."""
    above, header = f"INDEX({when},1):INDEX({when},@unreadable_row)", f"INDEX({when},@unreadable_row)"
    return (
        f'IF(@unreadable_row=0,FALSE,AND(COUNT({above})=0,{header}<>""))',
        layout.quote(
            "Los encabezados de DATOS deben estar en la fila 1: elimine el título, o lo que haya encima.",
            "The headers of DATA must be in row 1: delete the title, or whatever is above them.",
        ),
    )


def _add_example(layout: Layout) -> None:
    """Adds what tells the simulated example from data typed or pasted over it:

    @simulated, @simulated_tag       DATOS has rows noted as simulated
    @example                         those rows are still the example's
    @example_mixed                   they are not, so part of it was left behind
    @example_loaded, @loaded_tag     the last load was the example, so lists of values are simulated
    """
    q, calc = layout.quote, layout.calc
    first_cases = f"IFERROR(SUM({p.span('data_cases', '1', str(TELLING_ROWS))}),0)"
    tag = q(" (datos simulados)", " (simulated data)")
    calc.stored("source_example_cases")
    calc.values(
        simulated=f"=COUNTIF(data_note,{q(*SIMULATED)})>0",
        simulated_tag=f'=IF(@simulated,{tag},"")',
        example_loaded="=ISNUMBER(@source_example_cases)",
        loaded_tag=f'=IF(@example_loaded,{tag},"")',
        example=f"=AND(@simulated,{first_cases}=N(@source_example_cases))",
        example_mixed="=AND(@simulated,NOT(@example))",
    )
    layout.reachable("example")


def add(layout: Layout, fingerprint: str, as_of: str, pasting: Text, counts: Counts = _WEEKLY) -> None:
    """Given `@ok` and `@out_problem`, it adds to the hidden sheet:

        @subtitle, @banner                   for a live sheet
        @model_subtitle, @model_banner       for a model's
        @python                              1 while our functions answer, and always in the .xlsx
        @fresh                               whether the models' results may be shown; if not, @why_not_fresh

    `fingerprint` is one number that moves when anything behind the models does; text would vary with the
    decimal mark. `as_of` says how far the data go, and `pasting` how to replace the example by hand.
    """
    q, calc = layout.quote, layout.calc
    loading = Text("pulse «Cargar datos», o ", 'click "Load data", or ') if layout.macros else Text("", "")
    simulated = Text(
        "DATOS SIMULADOS: no describen ningún lugar. Para usar los suyos, {loading}{pasting}.",
        "SIMULATED DATA: they describe no real place. To use yours, {loading}{pasting}.",
    ).format(loading=loading, pasting=pasting)
    obstacle = f'IF(@stale,"⚠ "&{q(*(NO_PYTHON if layout.macros else _STALE))},"")'
    stamp = q(
        " · valores fijos, que renueva xlcovid refresh", " · fixed values, which xlcovid refresh renews"
    )
    still = f'IF(@model_simulated_tag&""="",""," "&{q(*_SIMULATED)})'
    in_short = MODELS_NEED_PYTHON if layout.macros else _STALE_IN_SHORT
    banners = [
        ("NOT(@ok)", '"⚠ "&@out_problem'),
        ('@cumulative_words<>""', '"⚠ "&@cumulative_words'),
        ("@example_mixed", f'"⚠ "&{q(*_MIXED)}'),
        ("@simulated", q(*simulated)),
    ]
    p.add_number_marks(layout)
    cumulative.add(layout, *counts)
    _add_example(layout)
    calc.values(
        fingerprint=f"=IFERROR(IF(@ok,{fingerprint},0),0)",
        # It reads the fingerprint so that a saved 1 cannot outlive a change made without Python.
        python="=IF(ISNUMBER(XLCOVID_READY(@fingerprint)),1,0)" if layout.macros else 1,
        as_of=f'=IF(@ok,{as_of},"")',
        subtitle='=IF(OR(source_region="",@as_of=""),"",source_region&" · ")&@as_of',
        banner=f"={p.first_that_holds(banners)}",
        stale="=ABS(@fingerprint-@model_fingerprint)>0.001+1E-13*ABS(@fingerprint)",
        fresh="=AND(@ok,NOT(@stale))",
        why_not_fresh=f'=IF(OR(@fresh,NOT(@ok)),"",{q(*in_short)})',
        model_obstacle=f'=IF(@ok,{obstacle},"")',
        model_banner=f'=IF(@model_obstacle="",@banner,@model_obstacle&{still})',
    )
    layout.publish("out_python", layout.symbols["python"])
    # Stale models stay in view in the .xlsx alone.
    (calc.values if layout.macros else calc.frozen)(model_simulated_tag="=@simulated_tag")
    calc.frozen(
        model_fingerprint="=@fingerprint",
        model_subtitle="=@subtitle" + ("" if layout.macros else f"&{stamp}"),
    )

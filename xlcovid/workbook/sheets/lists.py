"""REGIONES and AVISOS: empty, formatted lists, which each load of data fills with values."""

from xlcovid.methods import direction
from xlcovid.text import Text
from xlcovid.workbook.kit import page_parts, styles
from xlcovid.workbook.kit.layout import Calculations, Layout, Page
from xlcovid.workbook.kit.styles import Style
from xlcovid.workbook.saved.addresses import Area, column_letters
from xlcovid.workbook.sheets.constants import RANKING_INPUTS, REGIONS_TITLE

MOST_ROWS = 10_000
HEADER_ROW = 4
_STALE = Text(
    "La lista de regiones está desactualizada: después cambiaron las entradas o los días. La renueva xlcovid "
    "refresh, con --data si hay días nuevos.",
    "The list of regions is out of date: the inputs or the days have changed since. xlcovid refresh renews "
    "it, with --data if there are new days.",
)


def add_list(
    page: Page,
    name: str,
    title: str,
    subtitle: str,
    columns: list[tuple[str, int, Style]],
    frozen_columns: int = 0,
) -> None:
    page_parts.heading(page, title, [width for _, width, _ in columns], subtitle, banner=None)
    for at, (header, width, style) in enumerate(columns):
        page.sheet.set_column_pixels(at, at, width, page.layout.format(style))
        page.put(f"{column_letters(at + 1)}{HEADER_ROW}", header, styles.HEADER)
    page.layout.publish(name, Area(page.name, HEADER_ROW + 1, 1, HEADER_ROW + MOST_ROWS, len(columns)))
    page.sheet.freeze_panes(HEADER_ROW, frozen_columns)
    page.sheet.repeat_rows(HEADER_ROW - 1)
    page_parts.printable(page, pages_tall=0)


def add_regions(layout: Layout, calc: Calculations) -> None:
    t, page, plain = layout.say, layout.page("REGIONES", "REGIONS"), styles.TEXT
    centred = plain | {"align": "center"}
    copies = {name: f"source_regions_{name}" for name in RANKING_INPUTS}
    calc.stored("source_regions_stamp", "source_regions_doubts", "source_regions_days", *copies.values())
    changed = [f'{copy}&""<>in_{name}&""' for name, copy in copies.items()]
    changed.append("source_regions_days<>COUNT(data_cases)")
    stale = layout.quote(*_STALE)
    calc.values(
        regions_stale=f'=IF(source_regions_days="",FALSE,IFERROR(OR({",".join(changed)}),TRUE))',
        regions_doubts=f'=IF(@regions_stale,{stale},source_regions_doubts&"")',
    )
    add_list(
        page,
        "out_regions",
        REGIONS_TITLE.of(layout.lang),
        f'=IF(@regions_stale,"⚠ "&{stale},source_regions_stamp&"")',
        [
            (t("N.º", "No."), 45, centred),
            (t("Región", "Region"), 180, plain),
            (t("Fecha", "Date"), 90, styles.number(styles.DATE, centred)),
            ("IAE", 65, styles.number(styles.PERCENT, plain)),
            (t("Nivel", "Level"), 150, plain | {"indent": 1}),
            ("Ia 14", 75, styles.number(styles.ONE_DECIMAL, plain)),
            ("Rg", 65, styles.number(styles.INDEX, plain)),
            (t("Razón 7", "Ratio 7"), 70, styles.number(styles.INDEX, plain)),
            (
                t("Casos, 12 semanas", "Cases, 12 weeks"),
                125,
                centred | {"font_color": styles.BLUE, "font_name": "Consolas"},
            ),
            (t("Población", "Population"), 100, styles.number(styles.COUNT, plain)),
            (t("Aviso", "Remark"), 240, plain | {"indent": 1, "font_size": 9, "shrink": True}),
            (t("Tendencia", "Direction"), 135, plain),
            (t("Casos, 7 días", "Cases, 7 days"), 80, styles.number(styles.COUNT, plain)),
            (t("Cambio semanal", "Weekly change"), 75, styles.number("+#,##0%;-#,##0%;0%", plain)),
            (t("Casos, 14 días", "Cases, 14 days"), 85, styles.number(styles.COUNT, plain)),
        ],
        frozen_columns=2,
    )
    page_parts.colour_by_level(page, f"D{HEADER_ROW + 1}:E{HEADER_ROW + MOST_ROWS}", f"$E{HEADER_ROW + 1}")
    page_parts.highlight(page, "A2:O2", "=@regions_stale", styles.ALERT)
    page.sheet.set_row_pixels(HEADER_ROW - 1, 40)
    rising = f"=$L{HEADER_ROW + 1}={layout.quote(*direction.NAMES[direction.RISING])}"
    for column in "BLN":
        cells = f"{column}{HEADER_ROW + 1}:{column}{HEADER_ROW + MOST_ROWS}"
        page_parts.highlight(page, cells, rising, {"bold": True, "font_color": "#B42318"})


def add_notes(layout: Layout, _calc: Calculations) -> None:
    t, page, top = layout.say, layout.page("AVISOS", "NOTES"), styles.WRAPPED | {"valign": "top"}
    subtitle = t(
        "Lo que se reparó o resultó dudoso en la última carga de datos.",
        "What was repaired, or found doubtful, when data were last loaded.",
    )
    add_list(
        page,
        "out_notes",
        t("Avisos sobre los datos", "Notes on the data"),
        subtitle,
        [(t("Qué", "What"), 220, top), (t("Región", "Region"), 150, top), (t("Detalle", "Detail"), 760, top)],
    )

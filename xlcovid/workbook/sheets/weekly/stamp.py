"""What the bulletin's lists were worked out for, and @lists_banner, which says when that has changed."""

from xlcovid.workbook.kit.layout import Layout


def add(layout: Layout) -> None:
    calc, q = layout.calc, layout.quote
    calc.stored(
        *("source_event", "source_disease"),  # the name that is shown, and the one that --disease gave
        *("source_regions_stamp", "source_regions_year", "source_regions_week"),
        *("source_lists_method", "source_lists_excluded", "source_lists_total"),
    )
    changed = (
        "source_regions_year<>@year",
        "source_regions_week<>@week",
        'source_lists_method&""<>in_channel_method&""',
        'source_lists_excluded&""<>in_exclude_years&""',
        "ABS(N(source_lists_total)-N(@year_total))>0.001",
    )
    before = q("⚠ Lista desactualizada: se calculó para la semana ", "⚠ Out of date: this list is of week ")
    after = q(
        ", y después cambiaron la semana, los casos, el método o los años excluidos. La renueva xlcovid "
        "refresh, con --data si hay semanas nuevas.",
        ", and the week, the cases, the method or the excluded years have changed since. xlcovid refresh "
        "renews it, with --data if there are new weeks.",
    )
    stale = f'{before}&source_regions_week&"/"&source_regions_year&{after}'
    of_example = q(
        "⚠ Esta hoja sigue siendo del ejemplo simulado, no de los casos de DATOS.",
        "⚠ This sheet is still the simulated example's, and is not about the cases in DATA.",
    )
    calc.values(
        lists_stale=f'=IF(AND(@ok,source_regions_year<>""),IFERROR(OR({",".join(changed)}),TRUE),FALSE)',
        lists_banner=f'=IF(AND(@example_loaded,NOT(@example)),{of_example},IF(@lists_stale,{stale},""))',
    )
    # MAPA is added to a saved workbook, where only defined names can be read.
    calc.stored(source_lists_tag="=@loaded_tag", source_lists_banner="=@lists_banner")

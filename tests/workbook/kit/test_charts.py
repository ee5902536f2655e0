"""Charts, as LibreOffice saves them again."""

import pytest
from lxml import etree

from tests.support.tables import parts


@pytest.mark.parametrize("options", [(), ("--period", "week")])
def test_no_line_is_saved_on_top_of_another(built, plain_office, tmp_path, options):
    """It saves every series of a chart as stacked if one is."""
    plain_office.open(built("demo-week.xlsx" if options else "demo.xlsx", "demo", *options), False)
    plain_office.save(tmp_path / "saved.xlsx", "Calc MS Excel 2007 XML")
    saved = parts(tmp_path / "saved.xlsx")
    charts = [etree.fromstring(content) for name, content in saved.items() if "charts/chart" in name]
    groupings = {
        each.get("val") for chart in charts for each in chart.iterfind(".//{*}lineChart/{*}grouping")
    }
    assert groupings == {"standard"}

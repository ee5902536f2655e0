from xlcovid.workbook.saved.values import same, spelled


def test_infinity_is_saved_as_an_error():
    assert spelled(float("inf")) == spelled(float("-inf")) == ("e", "#NUM!")


def test_another_kind_of_line_break_is_no_change():
    assert same("a\rb", "a\nb") and same("a\r\nb", "a\nb")
    assert not same("a\rb", "ab") and not same("a\rb", "a\nc")

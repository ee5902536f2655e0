Option Explicit

' The table holds live formulas, so it is never out of date; this covers manual calculation, and shows it.
Public Sub Last20Days()
    Dim table As Object
    On Error GoTo Failed
    Application.Calculate
    Set table = ThisWorkbook.Names("out_last20").RefersToRange
    table.Worksheet.Activate
    table.Cells(table.Rows.Count, 1).Select
    Exit Sub
Failed:
    MsgBox NoTableMessage(), vbExclamation, "xlcovid"
End Sub

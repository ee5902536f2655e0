' In LibreOffice's own library, which every workbook sees: "xlcovid install" writes it, and uninstall removes it.
' A cell can name any of these, even with its workbook's macros off, so they reach the worksheet functions only.
Option VBASupport 1
Option Explicit

Private xlcovidScript As Object

Private Function XlCovidHanded(Optional given As Variant) As Variant
    If IsMissing(given) Then
        XlCovidHanded = Empty
    ElseIf TypeName(given) = "Range" Then
        XlCovidHanded = XlCovidBoxed(given)
    Else
        XlCovidHanded = given
    End If
End Function

' The query calculates the range's pending cells now, and not in the middle of the bridge's work.
Private Function XlCovidBoxed(ByVal area As Object) As Variant
    area.CellRange.queryFormulaCells 4
    XlCovidBoxed = Array(area.CellRange)
End Function

Private Function XlCovidAsk(ByVal functionName As String, args As Variant) As Variant
    Dim script As Object, lines As Variant, items As Variant, table() As Variant, i As Long, j As Long
    Dim cube(0, 0, 0) As Variant
    On Error GoTo Failed
    ' Taken while in use: LibreOffice crashes if a nested function invokes the same object.
    Set script = xlcovidScript
    Set xlcovidScript = Nothing
    If script Is Nothing Then
        Set script = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory") _
            .createScriptProvider("").getScript("vnd.sun.star.script:xlcovid_bridge.py$for_any_cell?language=Python&location=user")
    End If
    lines = script.invoke(Array(functionName, args), Array(), Array())
    Set xlcovidScript = script
    items = lines(0)
    If UBound(lines) = 0 And UBound(items) = 0 Then
        XlCovidAsk = items(0)
        Exit Function
    End If
    ReDim table(UBound(lines), UBound(items))
    For i = 0 To UBound(lines)
        items = lines(i)
        For j = 0 To UBound(items)
            table(i, j) = items(j)
        Next j
    Next i
    XlCovidAsk = table
    Exit Function
Failed:
    ' An array of three dimensions gives a real #VALUE!.
    XlCovidAsk = cube
End Function

' The menu's two entries.
Public Sub XlCovidLoadData()
    If Not XlCovidStarted(ThisComponent, "AskForFile") Then MsgBox XlCovidNoButtonMessage(), 48, "xlcovid"
End Sub

' Without the workbook's macros the table is only shown: its formulas are live.
Public Sub XlCovidLast20Days()
    Dim table As Object
    If XlCovidStarted(ThisComponent, "Last20Days") Then Exit Sub
    On Error GoTo Failed
    Set table = ThisComponent.NamedRanges.getByName("out_last20").ReferredCells
    ThisComponent.CurrentController.select table.getCellByPosition(0, table.Rows.Count - 1)
    Exit Sub
Failed:
    MsgBox XlCovidNoTableMessage(), 48, "xlcovid"
End Sub

' LibreOffice saves no code name for a workbook, and then opens it without starting its Auto_Open.
Public Sub XlCovidOpened(happening As Variant)
    On Error GoTo Failed
    If Not happening.Source.supportsService("com.sun.star.sheet.SpreadsheetDocument") Then Exit Sub
    If happening.Source.CodeName <> "" Then Exit Sub
    If happening.Source.NamedRanges.hasByName("format_version") Then XlCovidStarted happening.Source, "Auto_Open"
Failed:
End Sub

Private Function XlCovidStarted(ByVal document As Object, ByVal macro As String) As Boolean
    Dim script As Object
    On Error GoTo Failed
    If Not document.AllowMacroExecution Then Exit Function
    Set script = document.getScriptProvider().getScript( _
        "vnd.sun.star.script:VBAProject.XlCovidButton." & macro & "?language=Basic&location=document")
    XlCovidStarted = True
    script.invoke Array(), Array(), Array()
Failed:
End Function

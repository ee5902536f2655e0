' Hands each worksheet function's call to Python: through xlwings in Excel, through a script in LibreOffice.
Option Explicit
Option Private Module

Private Const SECONDS_BETWEEN_TRIES As Double = 10
Private Const MOST_ROWS As Long = 20000

Private python As Object
Private warned As Boolean
Private failedAt As Double

Public Function InLibreOffice() As Boolean
    InLibreOffice = False
    ' LibreOffice compiles what #If hides from Excel.
#If False Then
    InLibreOffice = True
#End If
End Function

' An argument in the form that the host's bridge takes.
Public Function Handed(Optional given As Variant) As Variant
    On Error GoTo Unreadable
    If IsMissing(given) Then
        Handed = Empty
    ElseIf TypeName(given) = "Range" Then
        ' Not here: in LibreOffice one "given.Member" would make this parameter take objects only.
        Handed = HandedRange(given)
    Else
        Handed = given
    End If
    Exit Function
Unreadable:
    Handed = "#VALUE!"
End Function

Private Function HandedRange(ByVal area As Object) As Variant
    Dim usedRows As Long
    If InLibreOffice() Then
#If False Then
        ' This calculates the range's pending cells now, and not in the middle of the bridge's call.
        area.CellRange.queryFormulaCells 4
#End If
        ' Its values would show every error as 0, so the bridge gets the range itself, boxed.
        HandedRange = Array(area.CellRange)
    ElseIf area.Areas.Count > 1 Then
        HandedRange = "#VALUE!"
    ElseIf area.Rows.Count > MOST_ROWS Then
        usedRows = area.Worksheet.UsedRange.Row + area.Worksheet.UsedRange.Rows.Count - area.Row
        If usedRows < 1 Then usedRows = 1
        If usedRows > area.Rows.Count Then usedRows = area.Rows.Count
        HandedRange = area.Resize(usedRows).Value2
    Else
        HandedRange = area.Value2
    End If
End Function

Public Function CallPython(ByVal functionName As String, args As Variant) As Variant
    Dim result As Variant, cause As String, cube(0, 0, 0) As Variant
    ' Starting Python can take seconds to fail, and a workbook has many cells.
    If failedAt = 0 Or Abs(Timer - failedAt) > SECONDS_BETWEEN_TRIES Then
        cause = Attempt(functionName, args, result)
        ' The second attempt connects afresh, in case Python has died.
        If cause <> "" Then cause = Attempt(functionName, args, result)
        If cause = "" Then
            failedAt = 0
            CallPython = result
            Exit Function
        End If
        Warn cause
        failedAt = Timer + 0.001
    End If
    If InLibreOffice() Then
        ' There CVErr gives text, but an array of three dimensions gives a real #VALUE!.
        CallPython = cube
    Else
        CallPython = CVErr(xlErrName)
    End If
End Function

' Returns why Python could not be reached, or "".
Private Function Attempt(ByVal functionName As String, args As Variant, result As Variant) As String
    On Error GoTo Failed
    If InLibreOffice() Then
        result = FromLibreOffice(functionName, args)
    Else
        result = FromExcel(functionName, args)
    End If
    Exit Function
Failed:
    Attempt = "(" & Left(Err.Description, 300) & ")"
    Set python = Nothing
End Function

Private Sub Warn(ByVal cause As String)
    If warned Then Exit Sub
    warned = True
    If Not InLibreOffice() Then
        ' Nobody could close a dialog in a hidden Excel.
        If Not Application.Visible Then Exit Sub
    End If
    MsgBox NoPythonMessage() & vbLf & vbLf & cause, vbExclamation, "xlcovid"
End Sub

Private Function FromExcel(ByVal functionName As String, args As Variant) As Variant
    Dim result As Variant, i As Long, j As Long
    If python Is Nothing Then
        ' Noted first, in case an error inside the add-in ends this call without reaching our handler.
        failedAt = Timer + 0.001
        Set python = Application.Run("xlwings.xlam!XLPy")
    End If
    result = python.CallUDF("xlcovid.udfs", (functionName), (args))
    If Not IsArray(result) Then
        result = AsCell(result)
    ElseIf IsTable(result) Then
        For i = LBound(result, 1) To UBound(result, 1)
            For j = LBound(result, 2) To UBound(result, 2)
                result(i, j) = AsCell(result(i, j))
            Next j
        Next i
    Else
        For i = LBound(result) To UBound(result)
            result(i) = AsCell(result(i))
        Next i
    End If
    FromExcel = result
End Function

Private Function IsTable(result As Variant) As Boolean
    On Error Resume Next
    IsTable = UBound(result, 2) >= LBound(result, 2)
End Function

Private Function AsCell(item As Variant) As Variant
    AsCell = item
    If VarType(item) <> vbString Then Exit Function
    Select Case item
        Case "#N/A": AsCell = CVErr(xlErrNA)
        Case "#NUM!": AsCell = CVErr(xlErrNum)
        Case "#DIV/0!": AsCell = CVErr(xlErrDiv0)
        Case "#NAME?": AsCell = CVErr(xlErrName)
        Case "#NULL!": AsCell = CVErr(xlErrNull)
        Case "#REF!": AsCell = CVErr(xlErrRef)
        Case Else: If Left(item, 1) = "#" Then AsCell = CVErr(xlErrValue)
    End Select
End Function

Private Function FromLibreOffice(ByVal functionName As String, args As Variant) As Variant
    FromLibreOffice = Empty
#If False Then
    Dim script As Object, lines As Variant, items As Variant, table() As Variant, i As Long, j As Long
    If python Is Nothing Then
        Set python = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory") _
            .createScriptProvider("").getScript("vnd.sun.star.script:xlcovid_bridge.py$call?language=Python&location=user")
    End If
    ' Taken while in use: LibreOffice crashes if a nested call invokes the same object.
    Set script = python
    Set python = Nothing
    lines = script.invoke(Array(functionName, args, ThisComponent), Array(), Array())
    Set python = script
    items = lines(0)
    If UBound(lines) = 0 And UBound(items) = 0 Then
        FromLibreOffice = items(0)
        Exit Function
    End If
    ReDim table(UBound(lines), UBound(items))
    For i = 0 To UBound(lines)
        items = lines(i)
        For j = 0 To UBound(items)
            table(i, j) = items(j)
        Next j
    Next i
    FromLibreOffice = table
#End If
End Function

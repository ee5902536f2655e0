' Hands each worksheet function to Python, through what "xlcovid install" set up: an add-in in Excel, a
' script in LibreOffice. A workbook's own macros start no program.
Option Explicit
Option Private Module

Private Const MOST_ROWS As Long = 20000
Private Const ADD_IN As String = "xlcovid.xlam"

Private python As Object
Private connected As Boolean
' Why Python did not start. A launch that fails can hold Excel for two minutes, so only a click repeats it.
Private failure As String
Private launched As Boolean
Private warnedOf As String, quiet As Boolean
Private told As String
' While a button's macro works, someone is there, even on a desktop whose windows we cannot tell.
Public clicked As Boolean

Public Function InLibreOffice() As Boolean
    InLibreOffice = False
    ' LibreOffice compiles what #If hides from Excel.
#If False Then
    InLibreOffice = True
#End If
End Function

' LibreOffice saves no code name for the workbook, and a bare ThisWorkbook then means only its module.
Public Function Book() As Object
    Set Book = Application.ThisWorkbook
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
        ' This calculates the range's pending cells now, and not in the middle of the bridge's work.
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

' The sheets' own calls are not typed by anyone, and fail without a dialog: the banner explains.
Public Function CallPython(ByVal functionName As String, args As Variant, ByVal typed As Boolean) As Variant
    Dim result As Variant, cause As String, cube(0, 0, 0) As Variant
    cause = Reach(functionName, args, result)
    If cause = "" Then
        If InLibreOffice() Then CallPython = AsTable(result) Else CallPython = WithErrors(result)
        Exit Function
    End If
    If typed And failure <> "" And failure <> warnedOf And Not quiet Then
        warnedOf = failure
        Tell failure
    End If
    If InLibreOffice() Then
        ' There CVErr gives text, but an array of three dimensions gives a real #VALUE!.
        CallPython = cube
    ElseIf connected Then
        CallPython = CVErr(xlErrValue)
    Else
        CallPython = CVErr(xlErrName)
    End If
End Function

' The name under which Python serves a function that takes or gives dates, which some workbooks count from 1904.
Public Function Dated(ByVal functionName As String) As String
    Dim from1904 As Boolean
    On Error Resume Next
    If InLibreOffice() Then
#If False Then
        from1904 = ThisComponent.NullDate.Year = 1904
#End If
    Else
        from1904 = ThisWorkbook.Date1904
        from1904 = Application.ThisCell.Worksheet.Parent.Date1904
    End If
    Dated = functionName & IIf(from1904, "_1904", "")
End Function

' Asks Python, and returns why that failed, or "".
Public Function Reach(ByVal functionName As String, args As Variant, result As Variant) As String
    Dim cause As String, turn As Long
    ' The second turn connects afresh, in case a Python that was answering has died.
    For turn = 1 To 2
        cause = Connect()
        If cause <> "" Then Exit For
        cause = Attempt(functionName, args, result)
        If cause = "" Then Exit For
        If turn = 1 Then connected = False
    Next turn
    Reach = cause
End Function

' Starts Python unless it is there or its launch has failed. Returns why it is not there, or "".
Public Function Connect() As String
    Dim result As Variant
    If Not connected And (failure = "" Or Not launched) Then
        Set python = Nothing
        launched = InLibreOffice()
        If launched Then failure = "" Else failure = AskAddIn()
        If failure = "" Then
            failure = Attempt("RSEM", Array(1), result)
            If failure <> "" Then failure = NoPythonBecause(failure)
        End If
        connected = failure = ""
    End If
    Connect = failure
End Function

Public Function NoPythonBecause(ByVal cause As String) As String
    NoPythonBecause = NoPythonMessage() & vbLf & vbLf & "(" & Left(cause, 300) & ")"
End Function

Private Function AskAddIn() As String
    Dim starter As Object, answer As Variant
    On Error GoTo Missing
    Set starter = Application.Workbooks(ADD_IN)
    AskAddIn = starter.Objection()
    If AskAddIn <> "" Then Exit Function
    launched = True
    answer = starter.Server()
    Set python = answer(0)
    AskAddIn = answer(1)
    Exit Function
Missing:
    AskAddIn = NoPythonBecause(ADD_IN & ": " & Err.Description)
End Function

Public Sub AllowAnotherStart()
    failure = ""
End Sub

' In full, since a cell whose function failed is not waiting to be calculated.
Public Sub RecalculateAll()
    quiet = True
    If InLibreOffice() Then
#If False Then
        ThisComponent.calculateAll
#End If
    Else
        Application.CalculateFull
    End If
    quiet = False
End Sub

' Without Python the saved results are worth more than a recalculation.
Public Sub RecalculateOnOpening()
    On Error Resume Next
    If Connect() <> "" Then Exit Sub
#If False Then
    ' Else LibreOffice would offer to save a workbook that was only looked at.
    Dim wasWatching As Boolean
    wasWatching = ThisComponent.disableSetModified()
#End If
    RecalculateAll
#If False Then
    If wasWatching Then ThisComponent.enableSetModified
#End If
End Sub

Public Sub Tell(ByVal words As String)
    Remember words
    If HasScreen() Then MsgBox words, vbExclamation, "xlcovid"
End Sub

Public Sub Remember(ByVal words As String)
    told = words
End Sub

' For a script, which sees no dialog.
Public Function LastMessage() As String
    LastMessage = told
End Function

' Whether anybody could close a dialog.
Public Function HasScreen() As Boolean
    If InLibreOffice() Then
#If False Then
        Dim handle As Variant
        HasScreen = clicked
        If clicked Then Exit Function
        ' Headless, a window has no handle in the system (1 is Windows, 5 macOS and 6 X11).
        On Error Resume Next
        With ThisComponent.CurrentController.Frame.ContainerWindow
            If Not .isVisible() Then Exit Function
            handle = .getWindowHandle(Array(), 6)
            If IsUnoStruct(handle) Then HasScreen = handle.WindowHandle <> 0
            HasScreen = HasScreen Or .getWindowHandle(Array(), 1) <> 0 Or .getWindowHandle(Array(), 5) <> 0
        End With
#End If
    Else
        HasScreen = Application.Visible
    End If
End Function

Private Function Attempt(ByVal functionName As String, args As Variant, result As Variant) As String
    On Error GoTo Failed
    If InLibreOffice() Then
        result = FromLibreOffice(functionName, args)
    Else
        result = python.CallUDF(ModuleOf(functionName), (functionName), (args))
    End If
    Exit Function
Failed:
    ' LibreOffice's description is a traceback, of use to nobody who has yet to install.
    Attempt = IIf(InLibreOffice(), "xlcovid_bridge.py", Err.Description) & " [" & Err.Number & "]"
End Function

Private Function ModuleOf(ByVal functionName As String) As String
    ModuleOf = "xlcovid.udfs"
    If functionName Like "*_1904" Or functionName Like "LoadFile.*" Then ModuleOf = "xlcovid.hosts.xlwings_calls"
End Function

Private Function WithErrors(result As Variant) As Variant
    Dim i As Long, j As Long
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
    WithErrors = result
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

' Returns an array of rows, each an array.
Private Function FromLibreOffice(ByVal functionName As String, args As Variant) As Variant
    FromLibreOffice = Empty
#If False Then
    Dim script As Object
    If python Is Nothing Then
        Set python = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory") _
            .createScriptProvider("").getScript("vnd.sun.star.script:xlcovid_bridge.py$for_workbook?language=Python&location=user")
    End If
    ' Taken while in use: LibreOffice crashes if a nested function invokes the same object.
    Set script = python
    Set python = Nothing
    FromLibreOffice = script.invoke(Array(functionName, args, ThisComponent), Array(), Array())
    Set python = script
#End If
End Function

Private Function AsTable(lines As Variant) As Variant
    Dim items As Variant, table() As Variant, i As Long, j As Long
    items = lines(0)
    If UBound(lines) = 0 And UBound(items) = 0 Then
        AsTable = items(0)
        Exit Function
    End If
    ReDim table(UBound(lines), UBound(items))
    For i = 0 To UBound(lines)
        items = lines(i)
        For j = 0 To UBound(items)
            table(i, j) = items(j)
        Next j
    Next i
    AsTable = table
End Function

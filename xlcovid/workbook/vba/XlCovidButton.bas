' The macros of the buttons.
Option Explicit

Private Const DATA_FILES As String = "*.csv;*.tsv;*.txt;*.xlsx;*.xlsm;*.xls;*.ods;*.dbf;*.gz;*.zip;*.geojson;*.json;*.shp;*.toml"

' The table holds live formulas; this covers manual calculation and calls that failed, and shows it.
Public Sub Last20Days()
    Dim table As Object
    On Error GoTo Failed
    AllowAnotherStart
    RecalculateAll
    Set table = Book().Names("out_last20").RefersToRange
    table.Worksheet.Activate
    table.Cells(table.Rows.Count, 1).Select
    Exit Sub
Failed:
    Tell NoTableMessage()
End Sub

' LibreOffice's start. For a file that it saved itself, the installed library has to start this.
Public Sub Auto_Open()
    If Not InLibreOffice() Then Exit Sub
    RestoreButtons
    RecalculateOnOpening
End Sub

Public Sub AskForFile()
    clicked = True
    AskAndLoad
    clicked = False
End Sub

Private Sub AskAndLoad()
    Dim chosen As Variant
    If Not HasScreen() Then Exit Sub
    If Not PythonIsThere() Then Exit Sub
    If InLibreOffice() Then
        chosen = FilesFromLibreOffice()
    Else
        chosen = Application.GetOpenFilename(DataFilesLabel() & "," & DATA_FILES & "," & AllFilesLabel() & ",*.*", 1, LoadTitle(), , True)
    End If
    If IsArray(chosen) Then LoadFile Join(chosen, vbLf)
End Sub

Private Function FilesFromLibreOffice() As Variant
    FilesFromLibreOffice = False
#If False Then
    Dim picker As Object
    Set picker = CreateUnoService("com.sun.star.ui.dialogs.FilePicker")
    picker.initialize Array(com.sun.star.ui.dialogs.TemplateDescription.FILEOPEN_SIMPLE)
    picker.setTitle LoadTitle()
    picker.setMultiSelectionMode True
    picker.appendFilter DataFilesLabel(), DATA_FILES
    picker.appendFilter AllFilesLabel(), "*.*"
    If picker.execute() = 1 Then FilesFromLibreOffice = picker.getSelectedFiles()
#End If
End Function

' Python loads the file into a copy of this workbook, and answers with a refusal, a question, what changed,
' or a new workbook that suits the file better.
' Several files go one to a line. With no screen nothing is asked, and LastMessage has the outcome.
Public Sub LoadFile(ByVal path As String, Optional chosenRegion As Variant)
    Dim copyPath As String, answer As Variant, kept As Variant, asking As Boolean, stage As String, typed As String
    If Not PythonIsThere() Then Exit Sub
    If Not IsMissing(chosenRegion) Then typed = chosenRegion
    asking = HasScreen()
    stage = NotLoadedMessage()
    On Error GoTo Failed
    answer = Request("new_copy", Array(Book().Name))
    copyPath = answer(1)
    SaveCopy copyPath
    Do
        answer = Request("load", Array(copyPath, path, typed, IIf(asking, "ask", "do not ask"), BookLanguage(), Book().FullName))
        If answer(0) <> "question" Then Exit Do
        If InLibreOffice() Then typed = PickedFromList(answer) Else typed = Trim(InputBox(answer(1), LoadTitle(), answer(2)))
    Loop While typed <> ""
    If answer(0) = "refusal" Then
        Tell stage & vbLf & vbLf & answer(1)
    ElseIf answer(0) = "changes" Then
        If Agrees(answer(1), asking) Then
            kept = Request("keep_copy", Array(copyPath, BookLanguage()))
            If kept(0) = "refusal" Then Err.Raise 1000, "xlcovid", kept(1)
            stage = HalfLoadedMessage() & " " & copyPath
            MakeChanges answer, 2
        End If
    ElseIf answer(0) = "workbook" Then
        Remember answer(1)
        If asking Then
            MsgBox answer(1), vbInformation, LoadTitle()
            ShowWorkbook answer(2)
        End If
    End If
    Discard copyPath
    Exit Sub
Failed:
    Tell stage & vbLf & vbLf & Err.Description
    If stage = NotLoadedMessage() Then Discard copyPath
End Sub

Private Function PythonIsThere() As Boolean
    Dim cause As String
    AllowAnotherStart
    cause = Connect()
    If cause <> "" Then Tell cause
    PythonIsThere = cause = ""
End Function

Private Function Request(ByVal stepName As String, args As Variant) As Variant
    Dim result As Variant, cause As String
    cause = Reach("LoadFile." & stepName, args, result)
    If cause <> "" Then Err.Raise 1000, "xlcovid", cause
    If InLibreOffice() Then Request = result(0) Else Request = result
End Function

Private Sub SaveCopy(ByVal copyPath As String)
    If InLibreOffice() Then
#If False Then
        Dim setting As New com.sun.star.beans.PropertyValue
        setting.Name = "FilterName"
        setting.Value = "Calc MS Excel 2007 VBA XML"
        ThisComponent.storeToURL ConvertToURL(copyPath), Array(setting)
#End If
    Else
        Book().SaveCopyAs copyPath
    End If
End Sub

Private Sub ShowWorkbook(ByVal path As String)
    If InLibreOffice() Then
#If False Then
        Dim setting As New com.sun.star.beans.PropertyValue
        setting.Name = "MacroExecutionMode"
        setting.Value = com.sun.star.document.MacroExecMode.USE_CONFIG
        StarDesktop.loadComponentFromURL ConvertToURL(path), "_default", 0, Array(setting)
#End If
    Else
        Application.Workbooks.Open path
    End If
End Sub

Private Sub Discard(ByVal copyPath As String)
    On Error Resume Next
    If copyPath <> "" Then Request "discard_copy", Array(copyPath)
End Sub

Private Function Agrees(ByVal report As String, ByVal asking As Boolean) As Boolean
    Remember report
    Agrees = True
    If asking Then Agrees = MsgBox(report & vbLf & vbLf & ConfirmMessage(), vbOKCancel + vbQuestion, LoadTitle()) = vbOK
End Function

' In the add-in only: starts the Python that ran "xlcovid install", through xlwings' DLL.
' The command is fixed at install, so no workbook, and no file beside one, has any say in it.
Option Explicit
Option Private Module

#If Win64 Then
Private Const LIBRARY As String = "xlwings64-{version}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{version}.dll" (ByRef answer As Variant, ByVal commandLine As String, ByVal startMode As Long) As Long
#Else
Private Const LIBRARY As String = "xlwings32-{version}.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{version}.dll" (ByRef answer As Variant, ByVal commandLine As String, ByVal startMode As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private Const START_IF_NEEDED As Long = 1
Private Const SETTINGS As String = "xlwings.conf"

' Gives the server, or why there is none. The DLL answers with a status, so no error has to cross projects.
Public Function StartedServer() As Variant
    Dim answer As Variant, folder As Variant, loaded As Boolean
    On Error GoTo Failed
    For Each folder In LibraryFolders()
        If Not loaded Then loaded = LoadLibraryW(StrPtr(folder & "\" & LIBRARY)) <> 0
    Next folder
    If Not loaded Then
        StartedServer = Array(Nothing, NoPythonBecause(LIBRARY))
    ElseIf XLPyDLLActivateAuto(answer, ServerCommand(), START_IF_NEEDED) = 0 Then
        StartedServer = Array(answer, "")
    ElseIf IsDenial(CStr(answer)) Then
        StartedServer = Array(Nothing, BlockedMessage() & vbLf & vbLf & "(" & Left(answer, 300) & ")")
    Else
        StartedServer = Array(Nothing, NoPythonBecause(CStr(answer)))
    End If
    Exit Function
Failed:
    StartedServer = Array(Nothing, NoPythonBecause(Err.Description))
End Function

Private Function IsDenial(ByVal cause As String) As Boolean
    Dim word As Variant
    For Each word In Array({denials})
        If InStr(LCase(cause), word) > 0 Then IsDenial = True
    Next word
End Function

' Why Python is not started for the active workbook, or "": it asks for a Python or code of its own.
Public Function WorkbookObjection() As String
    Dim key As String, place As String
    On Error Resume Next
    place = "[" & ActiveWorkbook.Name & "]" & SETTINGS
    key = ChoiceOnSheet(ActiveWorkbook)
    If key = "" Then
        place = ActiveWorkbook.Path & "\" & SETTINGS
        If ActiveWorkbook.Path <> "" Then key = ChoiceInFile(place)
    End If
    If key <> "" Then WorkbookObjection = OwnPythonMessage() & vbLf & vbLf & place & ": " & key
End Function

Private Function ChoiceOnSheet(ByVal owner As Object) As String
    Dim sheet As Object, row As Long
    Set sheet = owner.Worksheets(SETTINGS)
    For row = 1 To 200
        ChoiceOnSheet = Choice(sheet.Cells(row, 1).Value, sheet.Cells(row, 2).Value)
        If ChoiceOnSheet <> "" Then Exit Function
    Next row
End Function

' Each line is "KEY","value".
Private Function ChoiceInFile(ByVal path As String) As String
    Dim content As String, entry As Variant, parts As Variant
    content = CreateObject("Scripting.FileSystemObject").OpenTextFile(path).ReadAll()
    For Each entry In Split(Replace(Replace(content, """", ""), vbCr, vbLf), vbLf)
        parts = Split(entry & ",", ",")
        ChoiceInFile = Choice(parts(0), parts(1))
        If ChoiceInFile <> "" Then Exit Function
    Next entry
End Function

' The key, if this setting of xlwings names an interpreter, a path or modules.
Private Function Choice(ByVal key As Variant, ByVal setting As Variant) As String
    If IsError(key) Or IsError(setting) Then Exit Function
    If Trim(setting) = "" Then Exit Function
    Select Case UCase(Trim(key))
        Case "INTERPRETER", "INTERPRETER_WIN", "CONDA PATH", "CONDA ENV", "PYTHONPATH", "UDF MODULES", _
            "ONEDRIVE_CONSUMER_WIN", "ONEDRIVE_COMMERCIAL_WIN", "SHAREPOINT_WIN"
            Choice = UCase(Trim(key))
        Case "ADD_WORKBOOK_TO_PYTHONPATH"
            If LCase(Trim(setting)) = "true" Then Choice = UCase(Trim(key))
    End Select
End Function

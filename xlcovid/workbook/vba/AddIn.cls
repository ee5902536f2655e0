Option Explicit

' Excel refuses to describe the functions of a hidden workbook. Nothing here is worth an error dialog.
Private Sub Workbook_Open()
    On Error Resume Next
    ThisWorkbook.IsAddin = False
    DescribeFunctions
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
End Sub

' Workbooks of every release reach these two as members of Workbooks("xlcovid.xlam").
Public Function Objection() As String
    Objection = WorkbookObjection()
End Function

Public Function Server() As Variant
    Server = StartedServer()
End Function

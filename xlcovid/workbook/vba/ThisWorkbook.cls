Option Explicit

' Fills the function wizard. Help is not worth an error dialog, so failures are let pass.
Private Sub Workbook_Open()
    Dim wasSaved As Boolean, wasAddin As Boolean
    If InLibreOffice() Then Exit Sub
    On Error Resume Next
    wasSaved = ThisWorkbook.Saved
    wasAddin = ThisWorkbook.IsAddin
    ' Excel refuses to describe the functions of a hidden workbook.
    If wasAddin Then ThisWorkbook.IsAddin = False
    DescribeFunctions
    If wasAddin Then ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = wasSaved
End Sub

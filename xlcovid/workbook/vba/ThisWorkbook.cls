Option Explicit

Private opening As Boolean

Private Sub Workbook_Open()
    opening = Not InLibreOffice()
    If opening Then FinishOpening
End Sub

Private Sub Workbook_Activate()
    If opening Then FinishOpening
End Sub

' Nothing here is worth an error dialog, so failures are let pass.
Private Sub FinishOpening()
    Dim wasSaved As Boolean, active As Boolean
    On Error Resume Next
    wasSaved = ThisWorkbook.Saved
    ' On leaving Protected View the workbook opens before it is active, and cannot be described yet.
    active = ActiveWorkbook.Name = ThisWorkbook.Name
    If Not active Then Exit Sub
    opening = False
    DescribeFunctions
    RecalculateOnOpening
    ThisWorkbook.Saved = wasSaved
End Sub

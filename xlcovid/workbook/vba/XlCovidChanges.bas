' Makes in the open workbook the changes that hosts/changes.py lists: a word, a sheet, and what the word takes.
Option Explicit
Option Private Module

Private changes As Variant
Private nextItem As Long
Private guardedShapes As Boolean, guardedScenarios As Boolean

Private Function Taken() As Variant
    Taken = changes(nextItem)
    nextItem = nextItem + 1
End Function

Public Sub MakeChanges(listed As Variant, ByVal first As Long)
    Dim calculation As Long, errorNumber As Long, cause As String
    changes = listed
    nextItem = first
    calculation = Application.Calculation
    Application.Calculation = xlCalculationManual
    FreezeScreen True
    On Error Resume Next
    MakeEach
    errorNumber = Err.Number
    cause = Err.Description
    On Error GoTo 0
    changes = Empty
    ForgetUndo
    Application.Calculation = calculation
    FreezeScreen False
    If errorNumber <> 0 Then Err.Raise errorNumber, "xlcovid", cause
End Sub

' After ScreenUpdating, LibreOffice fits the rows of all sheets at once, and gives each the heights of another.
Private Sub FreezeScreen(ByVal frozen As Boolean)
    If InLibreOffice() Then
#If False Then
        If frozen Then ThisComponent.lockControllers Else ThisComponent.unlockControllers
#End If
    Else
        Application.ScreenUpdating = Not frozen
    End If
End Sub

Private Sub MakeEach()
    Dim word As String, sheet As Object, place As String
    Do While nextItem <= UBound(changes)
        word = Taken()
        Set sheet = Book().Worksheets(CStr(Taken()))
        place = Taken()
        Select Case word
            Case "unprotect": Unprotect sheet
            Case "protect": ProtectAgain sheet
            Case "insert": InsertRows sheet, place
            Case "values": WriteValues sheet, sheet.Range(place)
            Case "formula": sheet.Range(place).Formula = Taken()
            Case "fill down": sheet.Range(place).FillDown
            Case "fill up": sheet.Range(place).FillUp
            Case "table": ResizeTable sheet, Taken(), sheet.Range(place)
            Case "height": sheet.Range(place).RowHeight = Taken()
            Case "hide rows": sheet.Range(place).EntireRow.Hidden = Taken() = 1
            Case "hide columns": sheet.Range(place).EntireColumn.Hidden = Taken() = 1
            Case "hide": sheet.Visible = IIf(Taken() = 1, xlSheetHidden, xlSheetVisible)
            Case "name": Book().Names(place).RefersTo = Taken()
            Case "print area": SetPrintArea sheet, place
            Case "picture": PutPicture sheet, sheet.Range(place)
            Case "recalculate": RecalculateAll
            Case "chart title": RetitleCharts Taken(), CStr(sheet.Range(place).Value)
            Case Else: Err.Raise 1000, "xlcovid", word
        End Select
    Loop
End Sub

' As in Excel, a load cannot be undone: LibreOffice would take it back cell by cell, recalculating each time.
Private Sub ForgetUndo()
#If False Then
    ThisComponent.UndoManager.clear
#End If
End Sub

Private Sub RetitleCharts(ByVal words As String, ByVal newWords As String)
#If False Then
    Dim charts As Object, i As Long, j As Long
    If newWords = words Or newWords = "" Then Exit Sub
    For i = 0 To ThisComponent.Sheets.Count - 1
        Set charts = ThisComponent.Sheets.getByIndex(i).Charts
        For j = 0 To charts.Count - 1
            With charts.getByIndex(j).EmbeddedObject
                If .HasMainTitle Then
                    If .Title.String = words Then .Title.String = newWords
                End If
            End With
        Next j
    Next i
#End If
End Sub

Private Sub Unprotect(ByVal sheet As Object)
    If Not InLibreOffice() Then
        guardedShapes = sheet.ProtectDrawingObjects
        guardedScenarios = sheet.ProtectScenarios
    End If
    sheet.Unprotect
End Sub

' With what it allowed before.
Private Sub ProtectAgain(ByVal sheet As Object)
    If InLibreOffice() Then
        sheet.Protect
        Exit Sub
    End If
    With sheet.Protection
        sheet.Protect , guardedShapes, True, guardedScenarios, False, .AllowFormattingCells, _
            .AllowFormattingColumns, .AllowFormattingRows, .AllowInsertingColumns, .AllowInsertingRows, _
            .AllowInsertingHyperlinks, .AllowDeletingColumns, .AllowDeletingRows, .AllowSorting, _
            .AllowFiltering, .AllowUsingPivotTables
    End With
End Sub

' The new rows take the look of the row below them, not of the header above.
Private Sub InsertRows(ByVal sheet As Object, ByVal place As String)
    If InLibreOffice() Then
#If False Then
        Dim area As Object, calc As Object, used As Object, below As Object, row As Long
        Set area = sheet.Range(place).CellRange.RangeAddress
        Set calc = ThisComponent.Sheets.getByName(sheet.Name)
        Set used = calc.createCursor()
        used.gotoEndOfUsedArea False
        calc.Rows.insertByIndex area.StartRow, area.EndRow - area.StartRow + 1
        Set below = calc.getCellRangeByPosition(0, area.EndRow + 1, used.RangeAddress.EndColumn, area.EndRow + 1)
        For row = area.StartRow To area.EndRow
            calc.copyRange calc.getCellByPosition(0, row).CellAddress, below.RangeAddress
        Next row
        With calc.getCellRangeByPosition(0, area.StartRow, used.RangeAddress.EndColumn, area.EndRow)
            .clearContents 31  ' values, dates, text, comments and formulas
            .Rows.Height = below.Rows.getByIndex(0).Height
        End With
#End If
    Else
        sheet.Range(place).EntireRow.Insert xlShiftDown, xlFormatFromRightOrBelow
    End If
End Sub

' Part of a column. Text comes after an apostrophe, so that it is never taken for a formula, number or date.
Private Sub WriteValues(ByVal sheet As Object, ByVal area As Object)
    Dim column() As Variant, item As Variant, i As Long
    If InLibreOffice() Then
#If False Then
        Dim cells As Object
        Set cells = area.CellRange
        If cells.Spreadsheet.Annotations.Count = 0 Then
            ReDim column(area.Rows.Count - 1)
            For i = 0 To UBound(column)
                item = changes(nextItem + i)
                If VarType(item) = vbString Then column(i) = Array(Mid(item, 2)) Else column(i) = Array(item)
            Next i
            nextItem = nextItem + i
            cells.setDataArray column
            Exit Sub
        End If
        ' One by one: setDataArray would delete the cells' comments.
        For i = 0 To area.Rows.Count - 1
            item = Taken()
            If VarType(item) = vbString Then
                cells.getCellByPosition(0, i).setString Mid(item, 2)
            Else
                cells.getCellByPosition(0, i).setValue item
            End If
        Next i
#End If
    Else
        ' Excel misplaces a block that is written over filtered rows.
        If sheet.FilterMode Then sheet.ShowAllData
        ReDim column(1 To area.Rows.Count, 1 To 1)
        For i = 1 To area.Rows.Count
            item = Taken()
            If CStr(item) <> "" Then column(i, 1) = item
        Next i
        area.Value2 = column
    End If
End Sub

' In place of the one of that name. Its size is in points.
Private Sub PutPicture(ByVal sheet As Object, ByVal corner As Object)
    Dim pictureName As String, path As String, wide As Double, tall As Double, picture As Object, i As Long
    pictureName = Taken()
    path = Taken()
    wide = Taken()
    tall = Taken()
    If InLibreOffice() Then
#If False Then
        Dim page As Object, source As New com.sun.star.beans.PropertyValue, size As New com.sun.star.awt.Size
        Set page = corner.CellRange.Spreadsheet.DrawPage
        For i = page.Count - 1 To 0 Step -1
            If page.getByIndex(i).Name = pictureName Then Set picture = page.getByIndex(i)
        Next i
        If picture Is Nothing Then
            Set picture = ThisComponent.createInstance("com.sun.star.drawing.GraphicObjectShape")
            page.add picture
            picture.Name = pictureName
            picture.Position = corner.CellRange.Position
        End If
        source.Name = "URL"
        source.Value = ConvertToURL(path)
        picture.Graphic = CreateUnoService("com.sun.star.graphic.GraphicProvider").queryGraphic(Array(source))
        size.Width = wide * 2540 / 72
        size.Height = tall * 2540 / 72
        picture.Size = size
        picture.Description = Taken()
#End If
    Else
        For i = 1 To sheet.Shapes.Count
            If sheet.Shapes(i).Name = pictureName Then
                sheet.Shapes(i).Delete
                Exit For
            End If
        Next i
        Set picture = sheet.Shapes.AddPicture(path, False, True, corner.Left, corner.Top, wide, tall)
        picture.Name = pictureName
        picture.AlternativeText = Taken()
        picture.ZOrder 1  ' behind what the user drew over it
    End If
End Sub

Private Sub ResizeTable(ByVal sheet As Object, ByVal tableName As String, ByVal area As Object)
    If InLibreOffice() Then
#If False Then
        ThisComponent.DatabaseRanges.getByName(tableName).setDataArea area.CellRange.RangeAddress
#End If
    Else
        sheet.ListObjects(tableName).Resize area
    End If
End Sub

Private Sub SetPrintArea(ByVal sheet As Object, ByVal place As String)
    ' Excel refuses on a PC with no printer.
    On Error Resume Next
    sheet.PageSetup.PrintArea = place
End Sub

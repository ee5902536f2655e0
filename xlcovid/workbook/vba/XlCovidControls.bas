' What only LibreOffice needs of controls: a list to pick from, and buttons in place of those that it drops.
Option Explicit
Option Private Module

' The question is a row of hosts/questions.py. Gives "#" and the number that was picked, or "".
Public Function PickedFromList(question As Variant) As String
    PickedFromList = ""
#If False Then
    Dim model As Object, dialog As Object, part As Object, labels() As String, top As Long, i As Long
    ReDim labels(UBound(question) - 4)
    For i = 0 To UBound(labels)
        labels(i) = Mid(question(i + 4), 2)
    Next i
    top = 20 + 9 * (Len(question(3)) \ 65)
    Set model = CreateUnoService("com.sun.star.awt.UnoControlDialogModel")
    model.Title = LoadTitle()
    model.PositionX = 120
    model.PositionY = 60
    model.Width = 280
    model.Height = top + 136
    Set part = Placed(model, "FixedText", "words", 8, 6, 264, top - 8)
    part.MultiLine = True
    part.Label = Replace(question(3), "~", "~~")
    Set part = Placed(model, "ListBox", "answers", 8, top, 264, 108)
    part.StringItemList = labels
    Set part = Placed(model, "Button", "accept", 166, top + 115, 50, 15)
    part.Label = AcceptLabel()
    part.PushButtonType = 1
    part.DefaultButton = True
    Set part = Placed(model, "Button", "cancel", 222, top + 115, 50, 15)
    part.Label = CancelLabel()
    part.PushButtonType = 2
    Set dialog = CreateUnoService("com.sun.star.awt.UnoControlDialog")
    dialog.setModel model
    dialog.createPeer CreateUnoService("com.sun.star.awt.Toolkit"), ThisComponent.CurrentController.Frame.ContainerWindow
    If question(2) <> "" Then dialog.getControl("answers").selectItemPos 0, True
    Do While PickedFromList = ""
        If dialog.execute() <> 1 Then Exit Do
        i = dialog.getControl("answers").getSelectedItemPos()
        If i >= 0 Then PickedFromList = "#" & CStr(i + 1)
    Loop
    dialog.dispose
#End If
End Function

#If False Then
Private Function Placed(model As Object, kind As String, partName As String, x As Long, y As Long, wide As Long, tall As Long) As Object
    Dim part As Object
    Set part = model.createInstance("com.sun.star.awt.UnoControl" & kind & "Model")
    part.PositionX = x
    part.PositionY = y
    part.Width = wide
    part.Height = tall
    model.insertByName partName, part
    Set Placed = part
End Function
#End If

' Version 7.4 cannot read the buttons that it saves. Names such as button_AskForFile_2 say where they were.
Public Sub RestoreButtons()
#If False Then
    Dim place As Variant, parts As Variant, wasWatching As Boolean
    On Error Resume Next
    wasWatching = ThisComponent.disableSetModified()
    For Each place In ThisComponent.NamedRanges.ElementNames
        parts = Split(place, "_")
        If parts(0) = "button" Then RestoreButton ThisComponent.NamedRanges.getByName(place).ReferredCells, parts(1)
    Next place
    If wasWatching Then ThisComponent.enableSetModified
#End If
End Sub

#If False Then
Private Sub RestoreButton(ByVal corner As Object, ByVal macro As String)
    Dim page As Object, shape As Object, button As Object, i As Long
    Dim size As New com.sun.star.awt.Size, click As New com.sun.star.script.ScriptEventDescriptor
    Set page = corner.Spreadsheet.DrawPage
    For i = 0 To page.Count - 1
        If page.getByIndex(i).ShapeType = "com.sun.star.drawing.ControlShape" Then Exit Sub
    Next i
    Set button = CreateUnoService("com.sun.star.form.component.CommandButton")
    button.Name = "Button 1"
    button.Label = IIf(macro = "AskForFile", LoadTitle(), Last20Title())
    button.Printable = False
    Set shape = ThisComponent.createInstance("com.sun.star.drawing.ControlShape")
    size.Width = 4000
    size.Height = 1150
    shape.Size = size
    shape.Position = corner.Position
    shape.Control = button
    page.add shape
    click.ListenerType = "XActionListener"
    click.EventMethod = "actionPerformed"
    click.ScriptType = "Script"
    click.ScriptCode = "vnd.sun.star.script:VBAProject.XlCovidButton." & macro & "?language=Basic&location=document"
    button.Parent.registerScriptEvent button.Parent.Count - 1, click
End Sub
#End If

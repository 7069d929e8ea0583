' The buttons. Each gathers what is on screen and what the user chooses; buttons.py does the work.
'
' Python replies with three texts: a kind (done, problem or question), a message, and a file to show.
Option Explicit
Option Private Module

Private Const CAPTION As String = "Indexbook"
Private Const DATA_FILES As String = "Data files,*.csv;*.txt;*.tsv;*.xlsx;*.xls,All files,*.*"
Private Const FOLDER_PICKER As Long = 4

Private pythonAsked As Boolean

Public Sub IndexbookButton(ByVal control As IRibbonControl)
    PressButton control.Tag
End Sub

' A tag is an action, or an action and its subject with a colon between.
Public Sub PressButton(ByVal buttonTag As String)
    Dim parts As Variant, failure As String
    On Error GoTo failed
    AllowAnotherStart
    Application.StatusBar = "Indexbook is working..."
    parts = Split(buttonTag & ":", ":")
    Select Case parts(0)
        Case "new": Present Request(Array("new", parts(1)))
        Case "self_test": Present Request(Array("self_test"))
        Case "help": Present Request(Array("help", SelectedFormula()))
        Case Else: ActOnWorkbook parts(0), parts(1)
    End Select
    Tidy
    Exit Sub
failed:
    failure = Err.Description
    Tidy
    MsgBox failure, vbExclamation, CAPTION
End Sub

Private Sub ActOnWorkbook(ByVal action As String, ByVal subject As String)
    Dim book As Workbook, chosen As String
    Set book = ActiveWorkbook
    If book Is Nothing Then Refuse "Open a workbook first. If it is in Protected View, press Enable Editing."
    Select Case action
        Case "recalculate"
            If Not Repaired(book, True) Then Refuse "The workbook's IX_ formulas could not be checked. Open it again."
            Application.CalculateFull
            Present Request(Array("recalculate", CopyOf(book)))
        Case "why"
            If Not IsError(SelectedCell().Value2) Then Refuse "Select a cell that shows an error first."
            Present Request(Array("why", CopyOf(book), SelectedAddress(), SelectedFormula(), _
                RememberedFailure(SelectedCell())))
        Case "explain_cell"
            Present Request(Array("explain_cell", CopyOf(book), SelectedAddress()))
        Case "explain_result"
            chosen = InputBox("Which day (as 2024-01-31)? In a proposal, which id?", CAPTION, SelectedRowKey())
            If chosen <> "" Then Present Request(Array("explain_result", CopyOf(book), chosen))
        Case "verify"
            Present Request(Array("verify", CopyOf(book)))
        Case "reconcile"
            chosen = ChosenPath(Application.GetOpenFilename(DATA_FILES, 1, "The published levels"))
            If chosen <> "" Then Present Request(Array("reconcile", CopyOf(book), chosen))
        Case "publish"
            chosen = ChosenFolder("Where to put the folder for clients")
            If chosen <> "" Then Present Request(Array("publish", CopyOf(book), chosen))
        Case "plain"
            chosen = ChosenPath(Application.GetSaveAsFilename(BaseName(book) & "-plain.xlsx", "Workbook,*.xlsx"))
            If chosen <> "" Then Present ConfirmedRequest("plain", CopyOf(book), chosen)
        Case "update"
            If subject <> "typed" Then chosen = ChosenData(subject)
            If subject = "typed" Or chosen <> "" Then UpdateWorkbook book, chosen
        Case Else
            Refuse "There is no button " & action & "."
    End Select
End Sub

' A file cannot be replaced while Excel has it open. So it is saved, closed, updated and opened again.
Private Sub UpdateWorkbook(ByVal book As Workbook, ByVal dataPath As String)
    Dim location As String, reply As Variant
    If book.Path = "" Or book.ReadOnly Or InStr(book.FullName, "://") > 0 Then
        Present ConfirmedRequest("update_copy", CopyOf(book), dataPath)
        Exit Sub
    End If
    If Not book.Saved Then
        If MsgBox("Update saves your changes first. Continue?", vbOKCancel + vbQuestion, CAPTION) <> vbOK Then Exit Sub
        book.Save
        If Not book.Saved Then Refuse "The workbook was not saved, so nothing was updated."
    End If
    location = book.FullName
    book.Close SaveChanges:=False
    reply = UpdateReply(location, dataPath)
    Application.Workbooks.Open location, UpdateLinks:=0
    Present reply
End Sub

' Never raises an error, so that the workbook is opened again whatever happens.
Private Function UpdateReply(ByVal location As String, ByVal dataPath As String) As Variant
    On Error GoTo failed
    UpdateReply = ConfirmedRequest("update", location, dataPath)
    Exit Function
failed:
    Application.DisplayAlerts = True
    UpdateReply = Array("problem", Err.Description, "")
End Function

Private Function ConfirmedRequest(ByVal action As String, ByVal location As String, ByVal other As String) As Variant
    Dim reply As Variant
    reply = Request(Array(action, location, other, False))
    If reply(0) = "question" Then
        If MsgBox(reply(1), vbYesNo + vbDefaultButton2 + vbExclamation, CAPTION) <> vbYes Then
            reply = Array("done", "", "")
        ElseIf action = "update" Or action = "update_copy" Then
            reply = Restated(action, location, other)
        Else
            reply = Request(Array(action, location, other, True))
        End If
    End If
    ConfirmedRequest = reply
End Function

Private Function Restated(ByVal action As String, ByVal location As String, ByVal dataPath As String) As Variant
    Dim reason As String
    reason = Trim$(InputBox("Why is the past restated? This goes into the record and the notice for clients.", CAPTION))
    If reason = "" Then
        Restated = Array("problem", "Nothing was updated, since no reason was given.", "")
    Else
        Restated = Request(Array(action, location, dataPath, True, reason))
    End If
End Function

Private Function Request(ByRef sent As Variant) As Variant
    pythonAsked = True
    ' Otherwise Excel interrupts a long task to say that it is waiting for another program.
    Application.DisplayAlerts = False
    Request = AskPython("press", sent)
    Application.DisplayAlerts = True
End Function

' The file opens as a new, unsaved workbook, so Python can delete it.
Private Sub Present(ByVal reply As Variant)
    If reply(2) <> "" Then RepairOnOpening Application.Workbooks.Add(reply(2))
    If reply(1) <> "" Then MsgBox reply(1), IIf(reply(0) = "done", vbInformation, vbExclamation), CAPTION
End Sub

' The workbook as it is on screen, unsaved changes included.
Private Function CopyOf(ByVal book As Workbook) As String
    Dim reply As Variant
    reply = Request(Array("place_for_copy", book.Name))
    If reply(0) <> "done" Then Refuse reply(1)
    book.SaveCopyAs reply(2)
    CopyOf = reply(2)
End Function

Private Sub Tidy()
    On Error Resume Next
    If pythonAsked Then Request Array("tidy")
    pythonAsked = False
    Application.DisplayAlerts = True
    Application.StatusBar = False
End Sub

Private Sub Refuse(ByVal message As String)
    Err.Raise INDEXBOOK_ERROR, CAPTION, message
End Sub

Private Function SelectedCell() As Range
    If TypeName(ActiveSheet) <> "Worksheet" Then Refuse "Select a cell first."
    Set SelectedCell = ActiveCell
End Function

Private Function SelectedAddress() As String
    Dim cell As Range
    Set cell = SelectedCell()
    SelectedAddress = "'" & Replace(cell.Worksheet.Name, "'", "''") & "'!" & cell.Address(False, False)
End Function

Private Function SelectedFormula() As String
    On Error Resume Next
    SelectedFormula = ActiveCell.Formula
End Function

' The date or id at the start of the selected row.
Private Function SelectedRowKey() As String
    Dim first As Variant
    On Error Resume Next
    first = ActiveCell.Worksheet.Cells(ActiveCell.Row, 1).Value
    If VarType(first) = vbDate Then SelectedRowKey = Format$(first, "yyyy-mm-dd")
    If VarType(first) = vbString Then SelectedRowKey = first
End Function

Private Function BaseName(ByVal book As Workbook) As String
    BaseName = book.Name
    If InStrRev(book.Name, ".") > 0 Then BaseName = Left$(book.Name, InStrRev(book.Name, ".") - 1)
End Function

' Excel's file dialogs answer False when they are cancelled.
Private Function ChosenPath(ByVal answer As Variant) As String
    If VarType(answer) = vbString Then ChosenPath = answer
End Function

Private Function ChosenData(ByVal kind As String) As String
    If kind = "file" Then
        ChosenData = ChosenPath(Application.GetOpenFilename(DATA_FILES, 1, "The new data"))
    Else
        ChosenData = ChosenFolder("The folder with the new data")
    End If
End Function

Private Function ChosenFolder(ByVal prompt As String) As String
    Dim picker As Object
    Set picker = Application.FileDialog(FOLDER_PICKER)
    picker.Title = prompt
    If picker.Show <> 0 Then ChosenFolder = picker.SelectedItems(1)
End Function

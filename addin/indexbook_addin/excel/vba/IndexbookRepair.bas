' Binds a workbook's IX_ formulas to this copy of the add-in.
'
' Excel saves each call with the path of the sender's copy, and a workbook that Indexbook wrote has no path at all.
Option Explicit
Option Private Module

Private Const LONGEST_ARRAY_FORMULA As Long = 255

Private reentered As Long
Private refusedAt As String

Public Sub RepairOnOpening(ByVal book As Workbook)
    If Not Repaired(book) Then
        ' Excel is not ready while a workbook leaves Protected View.
        On Error Resume Next
        Application.OnTime Now, "'" & ThisWorkbook.Name & "'!RepairOpenWorkbooks"
    End If
End Sub

Public Sub RepairOpenWorkbooks()
    Dim book As Workbook
    For Each book In Application.Workbooks
        If Not Repaired(book) Then
            MsgBox "The IX_ formulas of " & book.Name & " could not be checked. If they show #NAME?, " & _
                "press Recalculate on the Indexbook tab.", vbExclamation, "Indexbook"
        End If
    Next book
End Sub

' Leaves Excel's settings as they were, and touches nothing in a workbook without IX_ formulas.
Public Function Repaired(ByVal book As Workbook) As Boolean
    Dim sheet As Worksheet, mode As Long, alerts As Boolean, events As Boolean, wasSaved As Boolean, bound As Boolean
    On Error GoTo finish
    If book.IsAddin Or Not MentionsCatalogue(book) Then
        Repaired = True
        Exit Function
    End If
    wasSaved = book.Saved
    alerts = Application.DisplayAlerts
    events = Application.EnableEvents
    mode = Application.Calculation
    Application.DisplayAlerts = False
    Application.EnableEvents = False
    Application.Calculation = xlCalculationManual
    reentered = 0
    refusedAt = ""
    bound = RelinkAndTellIfBound(book)
    For Each sheet In book.Worksheets
        If SheetMentionsCatalogue(sheet) Then RepairSheet sheet, bound
    Next sheet
    If reentered > 0 Then Application.Calculate
    Repaired = True
finish:
    If mode <> 0 Then Restore book, mode, alerts, events, wasSaved
    If mode <> 0 And refusedAt <> "" Then
        MsgBox "The IX_ formula in " & refusedAt & " could not be entered again. Unprotect the sheet, then " & _
            "press Recalculate on the Indexbook tab.", vbExclamation, "Indexbook"
    End If
End Function

Private Sub Restore(ByVal book As Workbook, ByVal mode As Long, ByVal alerts As Boolean, ByVal events As Boolean, _
        ByVal wasSaved As Boolean)
    On Error Resume Next
    Application.Calculation = mode
    Application.EnableEvents = events
    Application.DisplayAlerts = alerts
    If wasSaved Then book.Saved = True
End Sub

Private Function MentionsCatalogue(ByVal book As Workbook) As Boolean
    Dim sheet As Worksheet
    For Each sheet In book.Worksheets
        If SheetMentionsCatalogue(sheet) Then
            MentionsCatalogue = True
            Exit Function
        End If
    Next sheet
End Function

Private Function SheetMentionsCatalogue(ByVal sheet As Worksheet) As Boolean
    Dim found As Range
    Set found = sheet.UsedRange.Find(What:="IX_", LookIn:=xlFormulas, LookAt:=xlPart, MatchCase:=False, _
        SearchFormat:=False)
    SheetMentionsCatalogue = Not found Is Nothing
End Function

' Points links to other copies at this one. Returns whether the workbook was bound to this one alone already.
Private Function RelinkAndTellIfBound(ByVal book As Workbook) As Boolean
    Dim sources As Variant, source As Variant, ours As Boolean, others As Boolean
    sources = book.LinkSources(xlExcelLinks)
    If Not IsArray(sources) Then Exit Function
    For Each source In sources
        If StrComp(source, ThisWorkbook.FullName, vbTextCompare) = 0 Then
            ours = True
        ElseIf IsAddinPath(source) Then
            others = True
            ' If Excel refuses, entering the formulas again removes the path all the same.
            On Error Resume Next
            book.ChangeLink source, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            On Error GoTo 0
        End If
    Next source
    RelinkAndTellIfBound = ours And Not others
End Function

Private Sub RepairSheet(ByVal sheet As Worksheet, ByVal bound As Boolean)
    Dim strip As Range, texts As Variant, block As Range, position As Long
    For Each strip In sheet.UsedRange.Columns
        texts = FormulaTexts(strip)
        position = 1
        Do While position <= UBound(texts, 1)
            If CallsCatalogue(texts(position, 1)) Then
                Set block = strip.Cells(position, 1)
                If block.HasArray Then Set block = block.CurrentArray
                If block.Column = strip.Column Then RepairBlock block, bound
                position = block.Row + block.Rows.Count - strip.Row
            End If
            position = position + 1
        Loop
    Next strip
End Sub

Private Function FormulaTexts(ByVal strip As Range) As Variant
    Dim one(1 To 1, 1 To 1) As Variant
    If strip.Rows.Count > 1 Then
        FormulaTexts = strip.Formula
    Else
        one(1, 1) = strip.Formula
        FormulaTexts = one
    End If
End Function

' Unless the workbook was bound, every call is entered again: inside IFERROR, an unbound one shows no #NAME?.
Private Sub RepairBlock(ByVal block As Range, ByVal bound As Boolean)
    Dim first As Range, written As String, broken As Boolean
    Set first = block.Cells(1, 1)
    If Not first.HasFormula Then Exit Sub
    written = first.Formula
    broken = BareFormula(written) <> written Or ShowsUnknownName(first)
    If bound And Not broken Then Exit Sub
    If EnteredAgain(block) Then
        reentered = reentered + 1
    ElseIf broken And refusedAt = "" Then
        refusedAt = block.Worksheet.Name & "!" & block.Address(False, False)
    End If
End Sub

Private Function ShowsUnknownName(ByVal cell As Range) As Boolean
    If IsError(cell.Value2) Then ShowsUnknownName = (CStr(cell.Value2) = CStr(CVErr(xlErrName)))
End Function

Private Function EnteredAgain(ByVal block As Range) As Boolean
    On Error GoTo refused
    If block.Cells(1, 1).HasArray Then
        If Not EnteredAsArray(block) Then ReplaceInPlace block
    ElseIf Not EnteredAsSpilling(block) Then
        block.Formula = BareFormula(block.Formula)
    End If
    EnteredAgain = True
refused:
End Function

' Formula would stop a result from spilling. The cell is an Object because Excel 2016 has no Formula2.
Private Function EnteredAsSpilling(ByVal cell As Object) As Boolean
    On Error GoTo refused
    cell.Formula2 = BareFormula(cell.Formula2)
    EnteredAsSpilling = True
refused:
End Function

Private Function EnteredAsArray(ByVal block As Range) As Boolean
    Dim bare As String
    On Error GoTo refused
    bare = BareFormula(block.Cells(1, 1).Formula)
    If Len(bare) > LONGEST_ARRAY_FORMULA Then Exit Function
    block.FormulaArray = bare
    EnteredAsArray = True
refused:
End Function

' Replace enters a formula of any length again, even when it changes nothing.
Private Sub ReplaceInPlace(ByVal block As Range)
    Dim prefix As Variant
    If block.Worksheet.ProtectContents Then Err.Raise INDEXBOOK_ERROR, "Indexbook", "The sheet is protected."
    For Each prefix In CallPrefixes(block.Cells(1, 1).Formula)
        block.Replace What:=Replace(prefix, "~", "~~") & "IX_", Replacement:="IX_", LookAt:=xlPart, _
            MatchCase:=True, SearchFormat:=False, ReplaceFormat:=False
    Next prefix
End Sub

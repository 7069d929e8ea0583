' Binds one IX_ formula to this copy of the add-in, and checks that it is bound.
Option Explicit
Option Private Module

Private Const MOST_NAMED As Long = 5

' Returns advice on the formulas that stay unbound, if there are any. Calculation must be manual.
Public Function BindAll(ByVal blocks As Collection, ByRef anyEntered As Boolean) As String
    Dim block As Range, pattern As String, provenPattern As String, places As String, failures As Long
    For Each block In blocks
        pattern = block.Worksheet.Name & block.Column & block.Cells(1, 1).FormulaR1C1
        If pattern = provenPattern And Not ShowsUnknownName(block) Then
            ' It was filled down from a formula that is bound. Trying each of thousands would take a minute.
        ElseIf ReachesAddin(block) Then
            provenPattern = pattern
        ElseIf EnteredAgain(block) Then
            anyEntered = True
        ElseIf LooksUnbound(block) Then
            If BoundByReplacing(block) Then
                anyEntered = True
            Else
                failures = failures + 1
                If failures <= MOST_NAMED Then places = places & vbLf & Place(block)
            End If
        End If
    Next block
    If failures > MOST_NAMED Then places = places & vbLf & "and " & (failures - MOST_NAMED) & " more"
    If failures > 0 Then
        BindAll = "do not use its results yet. These IX_ formulas do not reach the add-in:" & vbLf & places & _
            vbLf & vbLf & "If the sheet is protected, unprotect it and press Recalculate on the Indexbook tab. " & _
            "Otherwise select the cells, press F2, delete any path before IX_, and press Ctrl+Shift+Enter."
    End If
End Function

Private Function Place(ByVal block As Range) As String
    Place = block.Worksheet.Name & "!" & block.Address(False, False)
End Function

' The cell's value is no proof: it may be a stored one, and IFERROR hides #NAME?. A call that arrives is.
Private Function ReachesAddin(ByVal block As Range) As Boolean
    Dim before As Double
    On Error GoTo refused
    If HasPrefix(block) Then Exit Function
    before = CallsReceived()
    block.Calculate
    ReachesAddin = (CallsReceived() > before)
refused:
End Function

' For a formula that made no call. That is no fault where an IF passed the call over, and nothing traps errors.
Private Function LooksUnbound(ByVal block As Range) As Boolean
    LooksUnbound = HasPrefix(block) Or ShowsUnknownName(block) Or _
        InStr(1, block.Cells(1, 1).Formula, "ERR", vbTextCompare) > 0
End Function

Private Function HasPrefix(ByVal block As Range) As Boolean
    HasPrefix = (BareFormula(block.Cells(1, 1).Formula) <> block.Cells(1, 1).Formula)
End Function

Private Function ShowsUnknownName(ByVal block As Range) As Boolean
    Dim shown As Variant
    shown = block.Cells(1, 1).Value2
    If IsError(shown) Then ShowsUnknownName = (CStr(shown) = CStr(CVErr(xlErrName)))
End Function

' Excel refuses on a protected sheet, and for an array formula of over 255 characters.
Private Function EnteredAgain(ByVal block As Range) As Boolean
    On Error GoTo refused
    If block.Cells(1, 1).HasArray Then
        block.FormulaArray = BareFormula(block.Cells(1, 1).Formula)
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

' Replace enters a formula of any length again, but says nothing when it fails, so the result is tried.
' Excel keeps each option that it is given as the user's own. So it gets none, unless the user's are in the way.
Private Function BoundByReplacing(ByVal block As Range) As Boolean
    Dim prefix As Variant
    On Error GoTo refused
    If block.Worksheet.ProtectContents Then Exit Function
    For Each prefix In CallPrefixes(block.Cells(1, 1).Formula)
        block.Replace What:=Sought(prefix), Replacement:="IX_"
    Next prefix
    BoundByReplacing = IsBound(block)
    If BoundByReplacing Then Exit Function
    For Each prefix In CallPrefixes(block.Cells(1, 1).Formula)
        block.Replace What:=Sought(prefix), Replacement:="IX_", LookAt:=xlPart
    Next prefix
    BoundByReplacing = IsBound(block)
    ' So "Match entire cell contents" was ticked. This matches nothing, and ticks it again.
    If BoundByReplacing Then block.Replace What:="IX_", Replacement:="IX_", LookAt:=xlWhole
refused:
End Function

Private Function Sought(ByVal prefix As String) As String
    Sought = Replace(prefix, "~", "~~") & "IX_"
End Function

Private Function IsBound(ByVal block As Range) As Boolean
    IsBound = ReachesAddin(block)
    If Not IsBound Then IsBound = Not LooksUnbound(block)
End Function

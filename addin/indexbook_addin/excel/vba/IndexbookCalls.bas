' What every IX_ function does: send the cells' exact values to Python, and return its result or a real error.
Option Explicit
Option Private Module

Private Const MOST_CELLS As Double = 5000000

Private failures As Collection
Private callCount As Double

' The function wizard's calls are answered too. The usual test for the wizard is also true while a workbook opens.
Public Function CallCatalogue(ByVal functionName As String, ByRef given As Variant) As Variant
    Dim sent() As Variant, answer As Variant, position As Long
    On Error GoTo failed
    callCount = callCount + 1
    ReDim sent(0 To UBound(given) + 1)
    sent(0) = CountsFrom1904()
    For position = 0 To UBound(given)
        If IsObject(given(position)) Then
            sent(position + 1) = ExactValues(given(position))
        Else
            sent(position + 1) = given(position)
        End If
    Next position
    answer = AskPython(functionName, sent)
    If IsFailure(answer) Then
        Remember Mid$(answer, 6)
        CallCatalogue = CVErr(CLng(Mid$(answer, 2, 4)))
    Else
        Remember ""
        CallCatalogue = answer
    End If
    Exit Function
failed:
    Remember functionName & ": " & Err.Description
    CallCatalogue = CVErr(xlErrValue)
End Function

' How many calls have come from Excel. A formula that adds none when it is calculated does not reach the add-in.
Public Function CallsReceived() As Double
    CallsReceived = callCount
End Function

' Why the last IX_ call in this cell failed, if the cause lay in that call.
Public Function RememberedFailure(ByVal cell As Range) As String
    On Error Resume Next
    If cell.HasArray Then Set cell = cell.CurrentArray
    RememberedFailure = failures.Item(FailureKey(cell))
End Function

' Value would cut a cell formatted as currency to four decimals. Value2 does not.
Private Function ExactValues(ByVal source As Range) As Variant
    If source.Areas.Count > 1 Then
        Err.Raise INDEXBOOK_ERROR, "Indexbook", "an argument is made of several ranges. Give it one."
    ElseIf source.CountLarge > MOST_CELLS Then
        Err.Raise INDEXBOOK_ERROR, "Indexbook", "an argument has over 5,000,000 cells. Select only the rows in use."
    End If
    ExactValues = source.Value2
End Function

' Python cannot send an error value. It sends character 1, the error's four-digit number and the message.
Private Function IsFailure(ByRef answer As Variant) As Boolean
    If VarType(answer) = vbString Then IsFailure = (Left$(answer, 1) = Chr$(1))
End Function

Private Function CountsFrom1904() As Boolean
    If TypeName(Application.Caller) = "Range" Then
        CountsFrom1904 = Application.Caller.Worksheet.Parent.Date1904
    ElseIf Not ActiveWorkbook Is Nothing Then
        CountsFrom1904 = ActiveWorkbook.Date1904
    End If
End Function

Private Sub Remember(ByVal message As String)
    Dim cellKey As String
    On Error Resume Next
    If failures Is Nothing Then Set failures = New Collection
    If message = "" And failures.Count = 0 Then Exit Sub
    cellKey = FailureKey(Application.Caller)
    If cellKey = "" Then Exit Sub
    failures.Remove cellKey
    If message <> "" Then failures.Add message, cellKey
End Sub

' The formula is part of it, so that a cell which has moved does not get another's message.
Private Function FailureKey(ByVal block As Range) As String
    FailureKey = block.Cells(1, 1).Address(External:=True) & block.Cells(1, 1).Formula
End Function

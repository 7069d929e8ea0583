' Gives the function wizard each function's category and help. Excel forgets them when it closes.
Option Explicit
Option Private Module

Private attempted As Boolean

' Excel refuses descriptions while no workbook is showing, so this waits for the first one.
Public Sub DescribeFunctionsOnce()
    On Error Resume Next
    If attempted Then Exit Sub
    If ActiveWorkbook Is Nothing Then Exit Sub
    attempted = True
    If Not Described() Then
        ' Some versions also refuse them for a hidden workbook, which an add-in is.
        ThisWorkbook.IsAddin = False
        DescribeCatalogue
        ThisWorkbook.IsAddin = True
    End If
    ThisWorkbook.Saved = True
End Sub

Public Sub DescribeFunction(ByVal functionName As String, ByVal category As String, ByVal summary As String, _
        ByRef argumentHelp As Variant)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, Description:=summary, _
        Category:=category, ArgumentDescriptions:=argumentHelp
End Sub

Private Function Described() As Boolean
    On Error GoTo refused
    DescribeCatalogue
    Described = True
refused:
End Function

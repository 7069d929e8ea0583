' Finds a workbook's IX_ formulas, and has each bound to this copy of the add-in.
'
' Excel saves each call with the path of the sender's copy, and a workbook that Indexbook wrote has no path at all.
' A link to the add-in proves nothing: it outlives the calls that update has rewritten. So every formula is tried.
' Range.Find is not used, because Excel would keep its settings as the user's own.
Option Explicit
Option Private Module

Private waiting As Collection
Private hasCalls As Boolean

Public Sub RepairOnOpening(ByVal book As Workbook)
    If Repaired(book) Then Exit Sub
    ' Excel is not ready while a workbook leaves Protected View.
    On Error Resume Next
    If waiting Is Nothing Then Set waiting = New Collection
    waiting.Add book
    Application.OnTime Now, "'" & ThisWorkbook.Name & "'!RepairWaitingWorkbooks"
End Sub

Public Sub RepairWaitingWorkbooks()
    Dim books As Collection, book As Workbook
    If waiting Is Nothing Then Exit Sub
    Set books = waiting
    Set waiting = Nothing
    For Each book In books
        If Not Repaired(book) Then
            If hasCalls Then Warn "The IX_ formulas of " & book.Name & " could not be checked. " & _
                "Press Recalculate on the Indexbook tab before you use its results."
        End If
    Next book
End Sub

' Leaves Excel's settings as they were. A workbook without IX_ formulas is only read.
Public Function Repaired(ByVal book As Workbook, Optional ByVal willCalculate As Boolean = False) As Boolean
    Dim blocks As Collection, mode As Long, alerts As Boolean, events As Boolean, wasSaved As Boolean
    Dim anyEntered As Boolean, advice As String
    On Error GoTo finish
    hasCalls = False
    Set blocks = CallingBlocks(book)
    hasCalls = (blocks.Count > 0)
    If hasCalls Then
        wasSaved = book.Saved
        alerts = Application.DisplayAlerts
        events = Application.EnableEvents
        mode = Application.Calculation
        Application.DisplayAlerts = False
        Application.EnableEvents = False
        Application.Calculation = xlCalculationManual
        Relink book
        advice = BindAll(blocks, anyEntered)
    End If
    Repaired = True
finish:
    If mode = 0 Then Exit Function
    ' Going back to automatic calculates what was entered. Calculating here would reach other workbooks too.
    Restore book, mode, alerts, events, wasSaved
    If advice = "" And anyEntered And mode = xlCalculationManual And Not willCalculate Then
        advice = "The IX_ formulas were entered again, and calculation is set to manual. Press F9."
    End If
    If advice <> "" Then Warn book.Name & ": " & advice
End Function

Private Sub Warn(ByVal message As String)
    MsgBox message, vbExclamation, "Indexbook"
End Sub

Private Sub Restore(ByVal book As Workbook, ByVal mode As Long, ByVal alerts As Boolean, ByVal events As Boolean, _
        ByVal wasSaved As Boolean)
    On Error Resume Next
    Application.Calculation = mode
    Application.EnableEvents = events
    Application.DisplayAlerts = alerts
    If wasSaved Then book.Saved = True
End Sub

' Points links to other copies of the add-in at this one.
Private Sub Relink(ByVal book As Workbook)
    Dim sources As Variant, source As Variant
    sources = book.LinkSources(xlExcelLinks)
    If Not IsArray(sources) Then Exit Sub
    ' If Excel refuses, entering the formulas again removes the path all the same.
    On Error Resume Next
    For Each source In sources
        If IsAddinPath(source) And StrComp(source, ThisWorkbook.FullName, vbTextCompare) <> 0 Then
            book.ChangeLink source, ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next source
End Sub

' Each cell, or whole array, whose formula calls one of our functions.
Private Function CallingBlocks(ByVal book As Workbook) As Collection
    Dim blocks As Collection, sheet As Worksheet, strip As Range
    Set blocks = New Collection
    Set CallingBlocks = blocks
    If book.IsAddin Then Exit Function
    For Each sheet In book.Worksheets
        If HoldsFormulas(sheet.UsedRange) Then
            For Each strip In sheet.UsedRange.Columns
                If HoldsFormulas(strip) Then CollectBlocks strip, blocks
            Next strip
        End If
    Next sheet
End Function

' HasFormula is Null where only some of the cells have one.
Private Function HoldsFormulas(ByVal area As Range) As Boolean
    Dim answer As Variant
    answer = area.HasFormula
    If IsNull(answer) Then HoldsFormulas = True Else HoldsFormulas = answer
End Function

Private Sub CollectBlocks(ByVal strip As Range, ByVal blocks As Collection)
    Dim texts As Variant, block As Range, position As Long
    texts = FormulaTexts(strip)
    position = 1
    Do While position <= UBound(texts, 1)
        If CallsCatalogue(texts(position, 1)) Then
            Set block = strip.Cells(position, 1)
            If block.HasFormula Then
                If block.HasArray Then Set block = block.CurrentArray
                If block.Column = strip.Column Then blocks.Add block
                position = block.Row + block.Rows.Count - strip.Row
            End If
        End If
        position = position + 1
    Loop
End Sub

' A protected sheet may hide its formulas. It then counts as having none.
Private Function FormulaTexts(ByVal strip As Range) As Variant
    Dim texts As Variant, one(1 To 1, 1 To 1) As Variant
    If strip.Worksheet.ProtectContents Then On Error Resume Next
    texts = strip.Formula
    On Error GoTo 0
    If IsArray(texts) Then
        FormulaTexts = texts
    Else
        one(1, 1) = texts & ""
        FormulaTexts = one
    End If
End Function

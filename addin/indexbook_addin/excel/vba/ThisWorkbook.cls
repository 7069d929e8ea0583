' Watches Excel for workbooks that are opened.
Option Explicit

Private WithEvents watched As Excel.Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set watched = Application
    DescribeFunctionsOnce
    For Each book In Application.Workbooks
        RepairOnOpening book
    Next book
End Sub

Private Sub watched_WorkbookOpen(ByVal Wb As Workbook)
    RepairOnOpening Wb
End Sub

Private Sub watched_WorkbookActivate(ByVal Wb As Workbook)
    DescribeFunctionsOnce
End Sub

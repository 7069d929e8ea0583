' Starts Python through the xlwings DLL, and calls it.
'
' Only the user's registry says which Python runs. xlwings' own start-up code is left out of this add-in,
' because it takes the interpreter and the import path from whichever workbook is active.
Option Explicit
Option Private Module

Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr

Public Const INDEXBOOK_ERROR As Long = vbObjectError + 513
Private Const ENTRY_POINTS As String = "indexbook_addin.excel.registration"
' -P keeps the current folder, often a workbook's, off the import path. -E ignores PYTHONPATH.
Private Const START_OPTIONS As String = " -E -P -m indexbook_addin.excel.server $(CLSID)"
Private Const REMEDY As String = "Close Excel and run: indexbook addin doctor"

Private startCommand As String
Private startFailure As String

' No workbook goes with the call: xlwings would import code from its sheets.
Public Function AskPython(ByVal entryPoint As String, ByRef sent As Variant) As Variant
    Dim python As Object
    Set python = RunningPython()
    ' In brackets, the values travel one way only.
    AskPython = python.CallUDF(ENTRY_POINTS, entryPoint, (sent))
End Function

' A failed start can take a minute, so formulas do not try again until a button is pressed.
Public Sub AllowAnotherStart()
    If startFailure <> "" Then startCommand = ""
    startFailure = ""
End Sub

Private Function RunningPython() As Object
    Dim answer As Variant
    If startFailure = "" And startCommand = "" Then PrepareStart
    If startFailure = "" Then
        ' The DLL keeps one process for each command, and starts it again if it has ended.
        If XLPyDLLActivateAuto(answer, startCommand, 1) <> 0 Then startFailure = "Python did not start. " & answer
    End If
    If startFailure <> "" Then Err.Raise INDEXBOOK_ERROR, "Indexbook", startFailure & vbLf & vbLf & REMEDY
    Set RunningPython = answer
End Function

Private Sub PrepareStart()
    Dim interpreter As String, libraryPath As String
    interpreter = GetSetting("Indexbook", "Python", "Interpreter", "")
    libraryPath = GetSetting("Indexbook", "Python", "DllFolder", "") & "\" & LibraryName()
    If interpreter = "" Then
        startFailure = "Indexbook is not installed for this Windows user."
    ElseIf LoadLibraryA(libraryPath) = 0 Then
        startFailure = libraryPath & " cannot be loaded."
    Else
        startCommand = """" & interpreter & """" & START_OPTIONS
    End If
End Sub

Private Function LibraryName() As String
#If Win64 Then
    LibraryName = "xlwings64-" & XLWINGS_VERSION & ".dll"
#Else
    LibraryName = "xlwings32-" & XLWINGS_VERSION & ".dll"
#End If
End Function

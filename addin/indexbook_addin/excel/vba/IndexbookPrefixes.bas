' Finds what Excel has put before an IX_ call that it could not bind: a path to the add-in, or _xludf.
Option Explicit
Option Private Module

Public Const ADDIN_FILE As String = "Indexbook.xlam"
Private Const UNKNOWN_MARK As String = "_xludf."

Public Function IsAddinPath(ByVal location As String) As Boolean
    location = Replace(location, "/", "\")
    IsAddinPath = (StrComp(Mid$(location, InStrRev(location, "\") + 1), ADDIN_FILE, vbTextCompare) = 0)
End Function

Public Function CallsCatalogue(ByVal formulaText As String) As Boolean
    Dim prefixStart As Long
    If Left$(formulaText, 1) = "=" Then CallsCatalogue = (NextCall(formulaText, 1, prefixStart) > 0)
End Function

' The prefix of every IX_ call, in order; "" where the call is bare.
Public Function CallPrefixes(ByVal formulaText As String) As Collection
    Dim found As Collection, nameStart As Long, prefixStart As Long
    Set found = New Collection
    nameStart = NextCall(formulaText, 1, prefixStart)
    Do While nameStart > 0
        found.Add Mid$(formulaText, prefixStart, nameStart - prefixStart)
        nameStart = NextCall(formulaText, nameStart + 3, prefixStart)
    Loop
    Set CallPrefixes = found
End Function

Public Function BareFormula(ByVal formulaText As String) As String
    Dim nameStart As Long, prefixStart As Long
    nameStart = NextCall(formulaText, 1, prefixStart)
    Do While nameStart > 0
        formulaText = Left$(formulaText, prefixStart - 1) & Mid$(formulaText, nameStart)
        nameStart = NextCall(formulaText, prefixStart + 3, prefixStart)
    Loop
    BareFormula = formulaText
End Function

' Where the next call's name starts, or 0. Text in quotes and other add-ins' functions are passed over.
Private Function NextCall(ByVal formulaText As String, ByVal position As Long, ByRef prefixStart As Long) As Long
    Dim wordEnd As Long, word As String, owner As String, ownerStart As Long
    If InStr(position, formulaText, "IX_", vbTextCompare) = 0 Then Exit Function
    Do While position <= Len(formulaText)
        wordEnd = EndOfWord(formulaText, position)
        word = Mid$(formulaText, position, wordEnd - position)
        If Mid$(formulaText, wordEnd, 1) = "!" Then
            owner = Replace(word, "'", "")
            ownerStart = position
            wordEnd = wordEnd + 1
        Else
            If Mid$(formulaText, wordEnd, 1) = "(" And (ownerStart = 0 Or IsAddinPath(owner)) Then
                prefixStart = IIf(ownerStart = 0, position, ownerStart)
                If LCase$(Left$(word, Len(UNKNOWN_MARK))) = UNKNOWN_MARK Then position = position + Len(UNKNOWN_MARK)
                word = UCase$(Mid$(formulaText, position, wordEnd - position))
                If IsCatalogued(word) Or (ownerStart > 0 And Left$(word, 3) = "IX_") Then
                    NextCall = position
                    Exit Function
                End If
            End If
            ownerStart = 0
        End If
        position = wordEnd
    Loop
End Function

' The position after the name, quoted text or single mark that starts at position.
Private Function EndOfWord(ByVal formulaText As String, ByVal position As Long) As Long
    Dim first As String
    first = Mid$(formulaText, position, 1)
    If first = """" Or first = "'" Then
        Do
            position = InStr(position + 1, formulaText & first, first) + 1
        Loop While Mid$(formulaText, position, 1) = first
    ElseIf first Like "[A-Za-z0-9_.]" Then
        Do While Mid$(formulaText, position, 1) Like "[A-Za-z0-9_.]"
            position = position + 1
        Loop
    Else
        position = position + 1
    End If
    EndOfWord = position
End Function

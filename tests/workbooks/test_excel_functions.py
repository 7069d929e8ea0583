"""Each function that recalc calculates, against values worked out by hand and against LibreOffice."""

import math
import random
import re
from pathlib import Path

import pytest

from indexbook.functions.cells import CellError
from indexbook_workbooks.recalc.branches import BRANCHING
from indexbook_workbooks.recalc.functions import FUNCTIONS
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.xlsx.tokens import tokenize
from support.libreoffice import through_libreoffice
from support.own_books import own_book, stored_in

NA, DIV0, NUM, VALUE, REF = map(CellError, ("#N/A", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!"))
KNOWN = {*FUNCTIONS, *BRANCHING} - {":"}
# A has 1, 2, 3, 4 and B has 3, 5, 7, 9. D1 is Friday 31 January 2025 and D2 the Monday after. Row 5 is empty.
COLUMNS = {
    "A": [1, 2, 3, 4],
    "B": [3, 5, 7, 9],
    "C": ["ab", "AB", "cd", True],
    "D": [45688, 45691],
    "E": [0.7, 0.2, 0.1],
}
DATA = {f"{column}{row}": value for column, values in COLUMNS.items() for row, value in enumerate(values, 1)}

CASES = [
    ("-2^2+2^3^2+50%", 4 + 64 + 0.5),
    ('"3"+A5+TRUE', 4),
    ("A1/A5", DIV0),
    ('IF(SUM(E1:E3)=1,"ok","bad")', "ok"),
    ("0.1+0.2-0.3", 0),
    ('"Level "&(0.1+0.2)&A5&"/"&1/3', "Level 0.3/0.333333333333333"),
    ('AND(C1=C2,C1<C3,A5=0,A5="",9<"1")', True),
    ("OR(A5,FALSE(),NOT(TRUE()),XOR(A1:A2))", False),
    ('IFERROR(1/0,"x")&IFNA(NA(),"y")&CHOOSE(2.9,"a","b",1/0)', "xyb"),
    ("IFNA(1/0,1)", DIV0),
    ('IFS(A1>1,"a",A2>1,"b")&SWITCH(A3,1,"x",3,"y","z")', "by"),
    ("AND(ISBLANK(A5),ISERROR(NA()),NOT(ISERR(NA())),ISNA(NA()),ISLOGICAL(C4))", True),
    ("AND(ISNUMBER(D1),ISTEXT(C1),ISNONTEXT(A5),ISEVEN(-2.5),ISODD(3))", True),
    ("N(C1)&N(A2)&T(C1)&T(A2)", "02ab"),
    ("ABS(-2)*SIGN(-3)+SQRT(16)+POWER(2,-1)", 2.5),
    ("LN(EXP(2))+LOG10(1000)+LOG(8,2)+PI()", 8 + math.pi),
    ("LN(0)", NUM),
    ("INT(-1.5)&TRUNC(-1.5)&QUOTIENT(-7,2)&MOD(-7,2)", "-2-1-31"),
    ("ROUND(1.005,2)+ROUND(-2.5,0)+ROUND(1250,-2)", 1.01 - 3 + 1300),
    ("ROUNDUP(0.1+0.2,1)+ROUNDDOWN(-4.35*100,0)", 0.3 - 435),
    ("FLOOR(0.3,0.1)+CEILING(2.1,0.5)", 2.8),
    ("SUM(A:A,10)+PRODUCT(A1:A5)+SUMSQ(A1:A2)", 20 + 24 + 5),
    ("COUNT(A1:B5,C1:C3)&COUNTA(C:C)&COUNTBLANK(A1:A6)", "842"),
    ("MIN(B1:B5)&MAX(A1:B4)&AVERAGE(B1:B5)&MEDIAN(A1:A4)&MAX(C1:C3)", "3962.50"),
    ("AVERAGE(A5:A6)", DIV0),
    ("GEOMEAN(A1,A4)+LARGE(B1:B4,2)+SMALL(B1:B4,2)", 2 + 7 + 5),
    ("VAR(A1:A4)+VAR.S(A1:A4)+VARP(A1:A4)+VAR.P(A1:A4)", 2 * 5 / 3 + 2 * 5 / 4),
    ("STDEV(A1:A4)*STDEV.S(A1:A4)+STDEVP(A1:A4)*STDEV.P(A1:A4)", 5 / 3 + 5 / 4),
    ("PERCENTILE(A1:A4,0.3)+PERCENTILE.INC(A1:A4,1)", 1.9 + 4),
    ("QUARTILE(A1:A4,1)+QUARTILE.INC(A1:A4,3)", 1.75 + 3.25),
    ("RANK(7,B1:B4)&RANK.EQ(7,B1:B4,1)", "23"),
    ("NORMSINV(0.975)+NORM.S.INV(0.5)", 1.959963984540054),
    ("COVAR(A1:A4,B1:B4)+COVARIANCE.P(A1:A4,B1:B4)+COVARIANCE.S(A1:A5,B1:B5)", 2 * 10 / 4 + 10 / 3),
    ("CORREL(A1:A4,B1:B4)+PEARSON(A1:A4,B1:B4)+RSQ(A1:A4,B1:B4)", 3),
    ("SLOPE(B1:B4,A1:A4)*10+INTERCEPT(B1:B4,A1:A4)", 21),
    ('COUNTIF(C1:C3,"AB")&COUNTIF(C1:C3,"?d")&COUNTIF(A1:A6,"<>2")&COUNTIF(A:A,">="&2)', "2153"),
    ('COUNTIF(A:A,"<>2")', 1_048_575),
    ('COUNTIFS(A1:A4,">1",C1:C4,"ab")+SUMIF(C1:C4,"a*",B1:B4)+SUMIF(A1:A4,"<3")', 1 + 8 + 3),
    ('SUMIFS(B:B,A:A,">1",A:A,"<4")+AVERAGEIF(A1:A4,">2")+AVERAGEIFS(B1:B4,C1:C4,"ab")', 12 + 3.5 + 4),
    ('MAXIFS(B1:B4,C1:C4,"ab")&MINIFS(B1:B4,A1:A4,">2")', "57"),
    ("INDEX(A1:B4,3,2)+SUM(INDEX(A1:B4,0,1))+INDEX(A2:B2,2)+SUM(A2:INDEX(A1:A4,3))", 7 + 10 + 5 + 5),
    ("INDEX(A1:A4,5)", REF),
    ('MATCH(6,B1:B4)&MATCH("CD",C1:C3,0)&MATCH(9.99E+307,A:A)&MATCH(2.5,{4,3,2},-1)', "2342"),
    ("MATCH(6,B1:B4,0)", NA),
    ("VLOOKUP(2.5,A1:B4,2)+VLOOKUP(4,A:B,2,FALSE)+HLOOKUP(3,A1:B4,3,0)+LOOKUP(3,A1:B4)", 5 + 9 + 7 + 7),
    ('LOOKUP(2,1/(A1:A20<>""),B1:B20)', 9),
    ("LOOKUP(2,1/(MOD(ROW(A1:A20),7)=6),ROW(A1:A20))", 20),
    ("ROWS(A1:B4)&COLUMNS(A1:B4)&ROW(B3)&COLUMN(B3)&COLUMN()", "42328"),
    ("SUMPRODUCT(LN(OFFSET(A2,0,0,3)/OFFSET(A1,0,0,3)))", math.log(4)),
    ("SUMPRODUCT(ABS(A1:A20-3))", 2 + 1 + 0 + 1 + 16 * 3),
    ("SUMPRODUCT(--ISNUMBER(A1:A20),ROW(A1:A20))", 10),
    ("SUMPRODUCT((A1:A4>1)*(A1:B1>0)*A1:B4)", 9 + 21),
    ("SUMPRODUCT(COUNTIF(C1:C3,C1:C3))+SUMPRODUCT(LEN(C1:C3))", 5 + 6),
    ("SUMPRODUCT(A1:A4,B1:B3)", VALUE),
    ("{=SUM(MMULT(TRANSPOSE(A1:A4),A1:B4))}", 30 + 70),
    ('{=MEDIAN(IF(A1:A4>1,B1:B4,""))}', 7),
    ('HYPERLINK("#Mine!A1","Top")', "Top"),
    ("YEAR(D1)&MONTH(D1)&DAY(D1)&WEEKDAY(D1)&WEEKDAY(D1,2)&WEEKDAY(D1,3)", "2025131654"),
    ("DATE(2024,14,0)-D1+DAYS(D2,D1)", 3),
    ("EDATE(D1,1)-D1&EOMONTH(D2,-1)-D1", "280"),
    ("WORKDAY(D1,1)-D1&WORKDAY(D1,1,D2)-D1&WORKDAY(D1+1,-1)-D1&WORKDAY(D1+1,0)-D1", "3401"),
    ("NETWORKDAYS(D1,D2)&NETWORKDAYS(D1,D2+4,D2:D5)&NETWORKDAYS(D2,D1)", "25-2"),
    ("YEARFRAC(D1,D2)*360+YEARFRAC(D1,D2,3)*365+YEARFRAC(D1,D2,1)*365", 9),
    ('LEFT("index",2)&MID("index",3,1)&RIGHT("index",2)&LEN("index")', "index5"),
    ('UPPER(C1)&LOWER(C2)&TRIM(" a  b ")&REPT("-",2)&CHAR(65)', "ABaba b--A"),
    ('FIND("b","aBb")&SEARCH("B?","abc")&SUBSTITUTE("a-b-c","-","+",2)', "32a-b+c"),
    ('CONCATENATE(C1,A2)&CONCAT(A1:B2)&TEXTJOIN("/",TRUE,A3:A6)', "ab213253/4"),
    ('IF(EXACT(C1,C2),0,VALUE("1.5"))', 1.5),
    ('FIXED(1234.565,2)&" "&FIXED(-1234.5,0,TRUE)', "1,234.57 -1235"),
    ('TEXT(0.01234,"0.00%")&" "&TEXT(3,"00")&" "&TEXT(1234.5,"#,##0.0")&TEXT(-2,"+0;-0")', "1.23% 03 1,234.5-2"),
    ('TEXT(D2,"yyyy-mm-dd")&" "&TEXT(D2,"ddd d mmmm yy")', "2025-02-03 Mon 3 February 25"),
]
# LibreOffice 7.4 lacks XLOOKUP, takes TRUE for a number, and counts days from another day 0.
NOT_IN_LIBREOFFICE = [
    ('XLOOKUP("AB",C1:C4,B1:B4)&XLOOKUP("AB",C1:C4,B1:B4,,0,-1)&XLOOKUP(6,B1:B4,A1:A4,,-1)', "352"),
    ('XLOOKUP(6,B1:B4,A1:A4,"none")&SUM(XLOOKUP(2,A1:A4,A1:B4))', "none7"),
    ('SUM(C1:C4)&COUNTIF(C1:C4,1)&(C4=1)&(C4>"z")', "00FALSETRUE"),
    ("YEAR(A5)&MONTH(A5)&DAY(A5)&WEEKDAY(A5)", "1900107"),
    ("1E+300*1E+300", NUM),
]


def _book(cases):
    formulas = {f"H{row}": text if text[0] == "{" else f"={text}" for row, (text, _) in enumerate(cases, 1)}
    return own_book(DATA | formulas)


def _assert_gives(package, cases):
    values = stored_in(package, f"H1:H{len(cases)}")
    wanted = [pytest.approx(value, rel=1e-12, abs=0) if type(value) in (int, float) else value for _, value in cases]
    assert [(text, got) for (text, _), got, right in zip(cases, values, wanted, strict=True) if got != right] == []


def test_every_case_is_calculated_and_right():
    cases = CASES + NOT_IN_LIBREOFFICE
    done = recalculate(_book(cases))
    assert done.kept == []
    _assert_gives(done.package, cases)


def test_libreoffice_gives_the_same():
    cases = [(text, value) for text, value in CASES if not isinstance(value, CellError)]  # it has other error codes
    package = _book(cases)
    part = package.sheet_parts["Mine"]
    package.parts[part] = package.parts[part].replace(b"<v></v>", b"")
    _assert_gives(through_libreoffice(package), cases)


def test_every_function_has_a_case_and_is_in_the_manual():
    tokens = (token for text, _ in CASES + NOT_IN_LIBREOFFICE for token in tokenize(text))
    assert {token.function for token in tokens if token.kind == "call"} == KNOWN
    page = (Path(__file__).parents[2] / "docs" / "recalculating.md").read_text(encoding="utf-8")
    table = page.split("| Kind | Functions |")[1].split("\n\n")[0]
    assert set(re.findall(r"\b[A-Z][A-Z0-9.]*\b(?=,| \|)", table)) == KNOWN


def test_any_formula_gives_a_value_that_a_cell_can_hold_or_is_kept():
    draw, names = random.Random(1), sorted(KNOWN)
    atoms = [
        "0",
        "1",
        "2",
        "-1",
        "2.5",
        "1E+300",
        "-1E+18",
        '""',
        '"a*"',
        '"0.0"',
        '">1"',
        "TRUE",
        "NA()",
        "",
        "{1,2;3,0}",
    ]
    atoms += ["A1", "A5", "C1", "C4", "D1", "A1:A4", "A1:B4", "A1:B1", "C1:C5", "A5:A6", "1/(A1:A4-2)"]

    def expression(depth):
        if depth == 0 or draw.random() < 0.2:
            return draw.choice(atoms)
        if draw.random() < 0.2:
            return f"({expression(depth - 1) or 0}){draw.choice('+-*/^&=<:')}({expression(depth - 1) or 0})"
        name = draw.choice(names)
        declared = FUNCTIONS.get(name)
        count = draw.randint(declared.required, len(declared.takes)) if declared else draw.randint(2, 3)
        return f"{name}({','.join(expression(depth - 1) for _ in range(count))})"

    texts = [expression(draw.randint(1, 2)) or "0" for _ in range(2000)]
    done = recalculate(_book([(f"{{={text}}}" if row % 2 else f"0+{text}", None) for row, text in enumerate(texts)]))
    values = done.package.sheet("Mine").contents().columns[8]
    assert done.calculated > len(texts) / 2
    assert set(map(type, values)) <= {float, str, bool, CellError, type(None)}
    assert all(math.isfinite(value) for value in values if type(value) is float)

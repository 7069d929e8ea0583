"""The tokenizer of formula text."""

import random

import pytest

from indexbook_workbooks.xlsx.formula_text import operands, with_bare_calls
from indexbook_workbooks.xlsx.tokens import Corner, tokenize
from support.locales import split_arguments


@pytest.mark.parametrize(
    ("formula", "kinds"),
    [
        ('LOG10(A1)&"B2,""("', "call reference mark operator text"),
        ("'It''s (A1)'!$B$2:C3+1E+3", "reference operator number"),
        ("SUM(Jan:Feb!A:A,2:3)", "call reference mark reference mark"),
        ("A1:INDEX(B1:B9,2)", "reference operator call reference mark number mark"),
        ("A1:Data!B2", "reference operator reference"),
        ("Prices[[#This Row],[A1 '] b]]*[@Close]", "table operator table"),
        ("ZZZ1+rate_1+true+[1]Data!A1", "name operator name operator logical operator reference"),
        ("Data!#REF!<>#N/A", "error operator error"),
    ],
)
def test_each_kind_of_token(formula, kinds):
    assert [token.kind for token in tokenize(formula)] == kinds.split()


def test_a_reference_knows_its_sheet_and_corners():
    (token,) = tokenize("'It''s'!$B2:C$3")
    assert (token.sheet, token.corners) == ("It's", (Corner(2, 2, True, False), Corner(3, 3, False, True)))
    assert ":".join(corner.text() for corner in token.corners) == token.body


def test_any_text_is_split_without_loss():
    draw = random.Random(1)
    for _ in range(2000):
        text = "".join(draw.choices("AZa10$:!'\"[](){},; #.é\n_", k=12))
        assert "".join(token.text for token in tokenize(text)) == text


def test_calls_arguments_and_operands():
    formula = "'C:\\a b\\Indexbook.xlam'!IX_A([1]!ix_b(A1,{1,2}),_xludf.IX_C(),\"IX_D(,\",rate)"
    bare = with_bare_calls(formula)
    assert bare == 'IX_A(IX_B(A1,{1,2}),IX_C(),"IX_D(,",rate)'
    assert split_arguments(bare, 5) == (["IX_B(A1,{1,2})", "IX_C()", '"IX_D(,"', "rate"], len(bare))
    assert list(operands(bare)) == ["A1", "rate"]

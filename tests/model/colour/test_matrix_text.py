import io
import itertools

import numpy as np
import pytest

from isophote.colour.matrix_text import parse_matrix
from isophote.errors import ConfigError


@pytest.mark.parametrize(
    "text",
    [
        "0.5 -1\n2 0.25",
        "  .5\t-1.\r\n\r\n+2\t2.5E-01\r\n",
        "0.5,-1,\n2,0.25,\n,,\n",
        '"0.5","-1"\n"2","0.25"',
        "0,5;-1\n2;0,25",
        "sep=;\n0,5;-1;\n2;0,25;\n;;",
        '"0,5",-1\n2,"0,25"',
        "0,5 -1\n2 0,25",
        "0.5;-1\n2;0.25",
        "1/2 -1; 2 1 / 4",
        "[0.5,-1;2,0.25]",
        "M = [0.5 -1;  % first row\n     2 0.25];",
        "[0,5 -1; 2 0,25]",
        "[[0.5, -1], [2, 0.25]]",
        '{"matrix": [\n [\n  0.5,\n  -1\n ],\n [\n  2,\n  0.25\n ]\n]}',
        "m = np.array([[ 0.5 , -1.  ],\n       [ 2.  ,  0.25]], dtype=float32)",
        "const float m[2][2] = {{0.5f, -1.0f}, {2.0f, 0.25f}};  // C",
        "((1/2, -1), (2, 1/4))",
        "\\begin{bmatrix} 0.5 & -1 \\\\ 2 & 0.25 \\end{bmatrix}",
        "```\n| | R | G |\n|--|--|--|\n| **Y** | 0.5 | \u22121 |\n| **C** | 2 | 0.25 |\n```",
        "# BT.0\nTable 1\n,R,G\nLuma Y',0.5,-1\nCb,2,0.25",
        "Y: 0.5 -1\nC: 2 0.25",
        ",0,1\n0,0.5,-1\n1,2,0.25",
        "0,1\n0.5,-1\n2,0.25",
    ],
)
def test_a_matrix_is_read_as_people_write_it(text):
    assert parse_matrix(text).tolist() == [[0.5, -1], [2, 0.25]]


def test_numpys_own_text_is_read_though_it_wraps_rows():
    matrix = np.random.default_rng(0).normal(size=(9, 9))
    saved = io.StringIO()
    np.savetxt(saved, matrix, header="a comment")
    for text in (str(matrix), repr(matrix), saved.getvalue()):
        assert parse_matrix(text) == pytest.approx(matrix, abs=1e-8)


def test_columns_named_in_another_order_are_read_as_r_g_b():
    text = "Blue,Green,Red,name\n3,2,1,Y\n6,5,4,Cb\n9,8,7,Cr"
    assert parse_matrix(text).tolist() == [[1, 2, 3], [4, 5, 6], [7, 8, 9]]


def test_commas_and_semicolons_are_settled_by_the_shape():
    assert parse_matrix("1,5;0,2").tolist() == [[1, 5], [0, 2]]
    assert parse_matrix("1,5;0,2\n0;1,402").tolist() == [[1.5, 0.2], [0, 1.402]]
    assert parse_matrix("0 1\n1 0").tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# nothing\n", "no numbers"),
        ("1 0 0\n0 1\n0 0 1", "line 2 has 2 numbers"),
        ("0,5;0;0\n0;1\n0;0;1", "line 2 has 2 numbers"),
        ("1 0 0 16\n0 1 0 128\n0 0 1 128", "3 by 4.*offsets"),
        ("1 0 0\n\n0 O.5 0\n0 0 1", "line 3, column 2: 'O.5'"),
        ("1,0,0\n0,,1\n0,0,1", "line 2, column 2: a cell is empty"),
        ("1 0\n0 1/0", "divides by zero"),
        ("nan 0\n0 1", "'nan'"),
        ("1 0\n#DIV/0! 1", "#DIV"),
        ("1 0\n0 sqrt(2)", "sqrt"),
        ("1 0\nsqrt 2 1", "sqrt"),
        ("1 0\n2 pi", "'pi'"),
        ("1 0\n0 50%", "50%"),
        ("1 0\n0 1 - 2", "'-'"),
        ("1 (0.5)\n0 1", "line"),
        ("0,5 1.5\n0 1", "line"),
        ("1,024\t0\n0\t1", "decimals or thousands"),
        ("1,5", "1 by 2"),
        ("Y,,,\nCb,0,-1,1\nCr,1,-1,0", "2 by 3"),
        ("1 0\n0 \ufffd1", "line 2.*code page"),
    ],
)
def test_what_could_be_misread_is_refused_with_its_cause(text, cause):
    with pytest.raises(ConfigError, match=cause):
        parse_matrix(text)


@pytest.mark.parametrize("wrong", ["", "TBD", "n/a"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_cell_without_a_number_is_located_wherever_it_is(wrong, delimiter):
    for header, names, row, column in itertools.product((0, 1), (0, 1), range(3), range(3)):
        table = [line.split() for line in ("out R G B", "Y 1 2 1", "Cb 0 -1 1", "Cr 1 -1 0")]
        table[1 + row][1 + column] = wrong
        text = "\n".join(delimiter.join(cells[1 - names :]) for cells in table[1 - header :])
        place = f"line {1 + header + row}, column {1 + names + column}: .*{wrong or 'empty'}"
        with pytest.raises(ConfigError, match=place):
            parse_matrix(text)

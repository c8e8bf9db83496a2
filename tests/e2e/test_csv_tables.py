"""Tables as the text of a CSV file: each form gives the clean table, or names its row and cause."""

import json

import pytest

JOB = {
    "equation": "euler",
    "domain": {"x": [0, 1], "cells": 1},
    "initial": {"rho": 1, "p": 1},
    "boundary": "outflow",
    "time": {"end": 1},
}
CLEAN = {"x": [0, 0.5, 2], "values": [1.25, -3, 0.001]}

SAVED = {
    "bare": "0,1.25\n0.5,-3\n2,0.001",
    "byte-order mark": "\ufeff0,1.25\r\n0.5,-3\r\n2,1E-03\r\n",
    "mark read as Latin-1": "ï»¿0,1.25\r0.5,-3\r2,1e-3\r",
    "title and units": 'Shot 1234 of 2024,,\n\nx,"n, mean"\n(mm),(1/cc)\n'
    "0,1.25,\n,,\n.5,-3.,\n2,1d-3,\n",
    "comments": "# x y\n% by hand\n0 1.25 # first\n\n! 1 1\n0.5 −3\n// 1 1\n2 +0.001\n",
    "semicolons": "sep=;\nx (mm);n\n0;1,25\n0,5;-3\n2;1,0E-3\n",
    "semicolons and points": "x;n\n0; 1.25\n0.5; -3\n2; 0.001\n",
    "quoted decimal commas": '"x","n"\n"0","1,25"\n"0,5","-3"\n"2","0,001"\n',
    "tabs": "radius r\tdensity\n0\t1,25\n0,5\t-3\n2\t0,001\t\n",
    "tabs that line up": "x\t\tn\n0\t\t1.25\n0.5\t-3\n2\t\t0.001\n",
    "spaces": "Run 5\n  x (mm)   n [1/cc]\n  0,0\u00a0  1,25\n  0,5   -3\n  2,0   0,001\n",
    "commas and spaces": "x, n\r\r\n0, 1.25\r\r\n0.5 , -3\r\r\n2, 0.001\r\r\n",
    "remarks": "x,n,note\n0,1.25,checked\n0.5,-3\n2,0.001,run 2\n",
    "an empty first column": ",x,n\n,0,1.25\n,0.5,-3\n,2,0.001\n",
}
WIDE = ',when,r (mm),R,n / cc,note\n0,1 May,0,9,1.25,\n1,2 May,0.5,8,-3,"a, b"\n2,3 May,2,7,.001\n'


@pytest.fixture
def read(lwfr):
    """The filled-in table, or the one mistake."""

    def call(text, **keys):
        job = {**JOB, "tables": {"f": {"csv": text, **keys}}}
        process = lwfr("check", "-", input=json.dumps(job))
        if process.returncode == 0:
            return json.loads(process.stdout)["tables"]["f"]
        (line,) = process.stderr.splitlines()
        return line

    return call


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_form_gives_the_clean_table(read, form):
    assert read(SAVED[form]) == CLEAN


@pytest.mark.parametrize("columns", [["r", "n"], [3, 5], ["R (MM)", 5]])
def test_columns_are_chosen_by_name_or_number(read, columns):
    assert read(WIDE, columns=columns) == CLEAN


def test_a_commented_header_names_columns(read):
    assert read("# n t x\n1.25 7 0\n-3 7 0.5\n1e-3 7 2\n", columns=["x", "n"]) == CLEAN


def test_three_columns_are_a_grid_in_any_order(read):
    text = "rho,T,loss\n2,10,4\n1,10,3\n1,20,5\n3,20,7\n3,10,0\n2,20,6\n"
    assert read(text) == {"x": [1, 2, 3], "y": [10, 20], "values": [[3, 4, 0], [5, 6, 7]]}
    assert read(text, columns=["T", "rho", "loss"])["values"] == [[3, 5], [4, 6], [0, 7]]


@pytest.mark.parametrize(
    "text, keys, words",
    [
        ("x,n\n0,1 kg\n1,2 kg", {}, 'row 3 has "2 kg"'),
        ("ne.csv", {}, "not its name"),
        ("x,n\n0,1\n1,\n2,3", {}, "row 3 has nothing in column 2"),
        ("x,n\n0,n/a\n1,2\n2,3", {}, 'row 2 has "n/a" in column 2'),
        ("x,n\n0,1\n#N/A,2\n2,3", {}, 'row 3 has "#N/A"'),
        ("x,n\n0,1\n1,2\nTotal,3", {}, 'row 4 has "Total"'),
        ("x,n\n0,1\n1,nan", {}, 'row 3 has "nan"'),
        ("x,n\n0,1\n1,1e200", {}, "row 3 has 1e200"),
        ("x,n\n0,1,5\n1,2,5", {"columns": [1, 2]}, "row 2 has 3 cells under a header of 2"),
        ("0,1\n1,1,234.5", {}, "row 2 has 3 cells but row 1 has 2"),
        ("0 1 2\n1 2\n", {"columns": [1, 2]}, "row 2 has 2 cells but row 1 has 3"),
        ("x\tn\n0\t1,500\n1\t2,250", {}, "row 2 has 1,500, whose comma may mark"),
        ("x;n\n0;1.500\n1;900", {}, "row 2 has 1.500, whose point may mark"),
        ("x;n\n0,5;1.500\n1;900", {}, "row 2 has 1.500 but row 2 has 0,5"),
        ("x;n\n0;1\n1;1.500,5", {}, 'row 3 has "1.500,5"'),
        ("x\ta\tb\n0\t\t1\n1\t2\n", {}, "row 2 has nothing in column 2"),
        ("0,1\n\n2,1\n1,1\n3,1", {}, "1 in row 4 follows 2"),
        ("0,1\n0,2", {}, "row 2 repeats x = 0"),
        (WIDE, {}, 'there are 5 columns: "", "when", "r (mm)"'),
        (WIDE, {"columns": ["r", "ne"]}, 'no column is named "ne": the header has'),
        ("x,n,n\n0,1,2", {"columns": ["x", "n"]}, 'row 1 has two columns named "n"'),
        (WIDE, {"columns": [0, 1]}, "/columns/0: expected a whole number from 1"),
        (WIDE, {"columns": [3, "r"]}, "column 3 twice"),
        (WIDE, {"x": [1]}, "not both"),
        ("x,n,error\n0,1,0.1\n1,2,0.1", {}, "no row pairs x = 0, as in row 2, with y = 2"),
        ("0,0,1\n0,1,1\n1,1,1", {}, "no row pairs x = 1, as in row 3, with y = 0"),
        ("0,0,1\n1,0,1\n0,1,1", {}, "no row pairs x = 1, as in row 2, with y = 1"),
        ("0,0,1\n0,0,2", {}, "rows 1 and 2 both have"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, text, keys, words):
    assert words in read(text, **keys)

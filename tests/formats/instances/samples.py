"""Small files of each format, and helpers that read them."""

import io
from fractions import Fraction

import openpyxl
import pytest

from certroute.errors import InputError
from certroute.formats.instances.reader import read

OPLIB = """NAME : three
TYPE : OP
DIMENSION : 3
COST_LIMIT : 20
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 6.5 0
NODE_SCORE_SECTION
1 1
2 5
3 7.5
DEPOT_SECTION
1
-1
EOF
"""
EXPLICIT = """NAME : arcs
TYPE : ATSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
9999 1 2
3 9999 4
5 6 9999
EOF
"""
CLASSIC = "7.5\t1\n0\t0\t0\n3\t4\t0\n1.5\t2\t10\n"
STOPS = "name,x,y,reward\nÉcole,0,0,0\nMill Lane,1.5,2,10\n007,-3,4,2.5\n"
MATRIX = ",A,B,C\nA,0,1.5,2\nB,3,0,4\nC,5,6,0\n"


def load(folder, content, name="sample.txt", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read(path, **options)


def refusal(folder, content, **options):
    """The message for a bad file. It must begin with the file's name."""
    with pytest.raises(InputError) as caught:
        load(folder, content, **options)
    assert str(caught.value).startswith(str(folder))
    return str(caught.value)


def distances(instance):
    """The matrix in the user's units."""
    task = instance.with_options(problem="tour", budget=0).task()
    return [[Fraction(d, task.scale) for d in task.row(u)] for u in range(task.n)]


def roads(instance):
    """The matrix in the user's units, with None where there is no road."""
    task = instance.with_options(problem="tour", budget=0).task()
    return [[d and Fraction(d, task.scale) for d in task.roads(u)] for u in range(task.n)]


def stated(instance):
    """The values of the input's constraints, by kind."""
    return {c.kind: c.needed() for c in instance._contents.constraints if c.kind}


def content(instance):
    return instance.ids, roads(instance), instance.rewards


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()

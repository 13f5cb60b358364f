import pytest

from signals.errors import InputError
from signals.io.tables.table import read_table
from signals.io.text import MAX_TEXT_BYTES, read_text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(("Süd 本郷", e) for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("観測点 本郷のアレイ", "cp932"),
        ("Température été 41°", "cp1252"),
        ("Станция Север", "cp1251"),
    ],
)
def test_encodings_and_line_ends(save, text, encoding):
    path = save("a.txt", f"{text}\r\nq = 30\rend\n", encoding=encoding)
    assert read_text(path) == f"{text}\nq = 30\nend\n"


def test_unreadable_files_are_named(save, tmp_path):
    with save("big.txt", "").open("wb") as file:
        file.truncate(MAX_TEXT_BYTES + 1)
    save("binary.txt", bytes(range(256)))
    causes = {"big.txt": "larger", "binary.txt": "not text", "none": "not exist", "": "folder"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=f"{name} .*{cause}"):
            read_text(tmp_path / name)


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n-1.5,1200.25\n3,4",
        "X;Y;\n-1,5;1.200,25;\n;;\n3;4;\n",
        "Survey 12\nDate:,2024-03-05\n\nx,y\n(m),(m)\n\u22121.5,1200.25\n\n3,4\nTotal,1204.25",
        "# x y\n  -1,5   1200,25 # moved\n3 4\n",
        'sep=,\n"y","x"\n"1,200.25","-1.5"\n"4","3"',
        "x (m)  y (m)\n-1.5\t\t1.20025D3\n\uff13\t4",
        "| x | y |\n|---|---|\n| -1.5 | 1 200.25 |\n| 3 | 4 |",
    ],
)
def test_dialects_give_the_same_numbers(save, text):
    table = read_table(save("a.txt", text), "x|y")
    values = table.numbers([table.column("x"), table.column("y")])
    assert values.tolist() == [[-1.5, 3], [1200.25, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\ty\n1,250\t2.5\n3\t4", "line 2: '1,250' could hold"),
        ("x;y\n1.250;200\n3;4", "line 2: '1.250' could hold"),
        ("x,y\n#DIV/0!,2.5\n3,4.5\n5,6", "line 2: '#DIV/0!' is not"),
        ("1.5 oops\n3 4\n5 6", "line 1: 'oops' is not"),
        ("x,y\n1.5,2\n3,4,5\n6.5,7", "line 3: there are 3 values"),
        ("12,5\n13,25\n", "one column with decimal commas"),
        ("x,y\n", "no table"),
    ],
)
def test_doubtful_tables_are_refused(save, text, message):
    with pytest.raises(InputError, match=message):
        read_table(save("a.txt", text), "x|y").numbers([0, 1])


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y,note\nA,1,2,soft; wet\nB,3,4,moved; 2024-03-05\nC,5,6,road; 3",
        "name\tx\ty\tnote\nA\t1\t2\tsoft; wet\nB\t3\t4\ta|b; c\nC\t5\t6\ta|b; c",
        "name;x;y;note\nA;1;2;cables 1,2,3,4,5\nB;3;4;cables 1,2,3,4,5\nC;5;6;cables 1,2,3,4,5",
        "name,x,y,note\nA,1,2,part\nB,3,4,part\nC,5,6,total",
        "name,x,y\nA,1,2\nB,3,4\nC,5,6\nTotal,9,12",
        "name,x,y\nA,1,2\nB,3,4\nC,5,6\nTotal,9,",
    ],
)
def test_notes_and_totals_cost_no_row(save, text):
    table = read_table(save("a.txt", text), "name|x|y")
    assert table.numbers([1, 2]).tolist() == [[1, 3, 5], [2, 4, 6]]


def test_a_station_may_be_named_sum(save):
    assert len(read_table(save("a.txt", "A 1 2\nB 3 4\nSUM 7 8"), "x|y")) == 3
    with pytest.raises(InputError, match="line 3: this could be a row or a total"):
        read_table(save("a.txt", "A 1 2\nB 3 4\nSUM 4 8"), "x|y")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("1.2x\n3\n4", 1),
        ("O.5\n3\n4", 1),
        ("A 1O\nB 3\nC 4", 1),
        ("A,#REF!,#REF!\nB,3,4\nC,5,6", 1),
        ("x\noops\n3\n4", 2),
        ("name,x\nA,oops\nB,3\nC,4", 2),
        ("name,x,y\nA,lost,lost\nB,3,4\nC,5,6", 2),
    ],
)
def test_a_first_row_without_a_readable_number_is_reported(save, text, line):
    table = read_table(save("a.txt", text), "name|x|y")
    with pytest.raises(InputError, match=f"line {line}: .* is not a number"):
        table.numbers(table.value_columns)

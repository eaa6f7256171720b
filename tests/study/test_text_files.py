import pytest

from stillwave.errors import StudyError
from stillwave.study.sheets import parse_number, read_sheet
from stillwave.study.text_files import CodePage


def conditions(tmp_path, names, encoding, code_page):
    text = "subject\tcondition\n" + "".join(f"{n}\t{name}\n" for n, name in enumerate(names))
    (tmp_path / "a.tsv").write_bytes(text.encode(encoding))
    return [
        row.cells["condition"]
        for row in read_sheet(tmp_path / "a.tsv", ["subject"], (), (), code_page)
    ]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "покой медитация"),
        ("cp1251", "Иванов Петрова Сидоров"),
        ("cp1251", "покой"),
        ("cp1251", "Анна Олег отдых"),
        ("cp1253", "ηρεμία διαλογισμός"),
        ("cp1255", "מנוחה מדיטציה עיניים סגורות פתוחות נשימה לפני אחרי שרה אברהם"),
        ("cp1250", "Łukasz Michał Małgorzata"),
        ("cp932", "安静 瞑想する ざぜん"),
        ("gb18030", "张三 李四 王五 休息 冥想"),
        ("cp949", "휴식 명상"),
        ("cp1252", "früh méditation Søren meditação µV"),
    ],
)
def test_the_code_page_is_found_and_named(tmp_path, encoding, names):
    assert conditions(tmp_path, names.split(), encoding, guess := CodePage()) == names.split()
    assert "was read in the code page" in guess.warnings[0]


def test_a_named_code_page_is_used_without_a_word_unless_the_file_is_unicode(tmp_path):
    named = CodePage("cp1250")
    for encoding in ("cp1250", "utf-8"):
        assert conditions(tmp_path, ["Dvořák"], encoding, named) == ["Dvořák"]
    assert named.warnings == []


def test_a_column_that_occurs_twice_is_named_as_it_was_spelt(tmp_path):
    (tmp_path / "a.tsv").write_text("Participant_ID\tParticipant_ID\n1\t1\n")
    with pytest.raises(StudyError, match='"Participant_ID" occurs twice'):
        read_sheet(tmp_path / "a.tsv", ["subject"])


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,250.5", 1250.5),
        ("1.250,5", 1250.5),
        ("-1,250,000", -1250000),
        ("1.250.000,25", 1250000.25),
    ],
)
def test_thousands_that_have_one_reading(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["1,25.5", "1.250.5", "1,250,5", "0,250.5"])
def test_other_mixtures_are_no_numbers(text):
    assert str(parse_number(text)) == "nan"

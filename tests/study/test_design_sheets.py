"""Ratings, covariates and sessions, as people type them."""

import pytest

from stillwave.errors import StudyError
from stillwave.study.covariates import covariate_warnings, read_covariates
from stillwave.study.ratings import read_ratings
from stillwave.study.recordings import Row
from stillwave.study.sessions import order_warnings, resolve_sessions
from stillwave.study.sheets import read_sheet
from stillwave.study.text_files import CodePage
from support import DATA, needs_data

FILES = [
    ("01", "1", "sit", "raw/a.edf"),
    ("02", "01", "sit", "b.edf"),
    ("02", "02", "sit", "c.edf"),
]
FILES += [("03", "1", "rest", "raw/d.edf"), ("03", "1", "sit", "raw/e.edf")]
ROWS = {
    name: [Row(subject=s, session=t, condition=c, file=f) for s, t, c, f in FILES if s == name]
    for name in ("01", "02", "03")
}


def ratings(tmp_path, text, warn=lambda _: None):
    (tmp_path / "r.csv").write_text(text)
    return read_ratings(tmp_path / "r.csv", ROWS, CodePage(), warn)


def test_ratings_are_read_forgivingly(tmp_path):
    lines = [
        "My probes",
        "Participant_ID;Time;Session;File;Depth;Calm;Remark",
        "sub-01;1:30;;;2,5;NA;hm",
    ]
    lines += ["02;10 s;ses-2;;3;1;", "", "03;20;;e.edf;;4;", "03;20;;raw\\e.edf;1;;"]
    warnings = []
    read = ratings(tmp_path, "\n".join(lines), warnings.append)
    assert [(r.subject, r.session, r.file, r.time, r.values) for r in read] == [
        ("01", "1", "raw/a.edf", 90, {"depth": 2.5}),
        ("02", "02", "c.edf", 10, {"depth": 3, "calm": 1}),
        ("03", "1", "raw/e.edf", 20, {"depth": 1, "calm": 4}),
    ]
    assert [text.split(": ")[-1] for text in warnings] == ["remark."]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("subject,time,depth\n02,5,1", 'row 2: say in the column "session"'),
        ("subject,time,depth\n03,5,1", 'say in the column "file"'),
        ("subject,time,depth,file\n01,5,1,e.edf", 'no file "e.edf"'),
        ("subject,time,depth\n1,5,1", "no recording matches 1,"),
        ("subject,time,depth\n01,soon,1", 'the time is "soon"'),
        ("subject,time,depth\n01,5,1\n01,9,deep", 'row 3: the depth is "deep"'),
        ("subject,time,depth\n01,5,1\n01,5,2", "rates this time differently"),
        ("subject,time,value\n01,5,1", 'cannot be called "value"'),
        ("subject,time\n01,5", "holds no rating"),
    ],
)
def test_a_wrong_rating_is_refused(tmp_path, text, complaint):
    with pytest.raises(StudyError, match=complaint):
        ratings(tmp_path, text)


@pytest.mark.parametrize(
    ("asked", "complaint"),
    [(["pre", "psot"], 'mean "post"'), (["pre"], "two or more"), (["pre", "post"], "lacks late")],
)
def test_wrong_sessions_are_refused(asked, complaint):
    with pytest.raises(StudyError, match=complaint):
        resolve_sessions(asked, {"pre", "post", "late"})


def test_a_stranger_and_a_counter_are_warned_of(tmp_path):
    lines = [f"{subject},{20 * n},{n},{n % 2}" for subject in ("01", "09") for n in range(1, 6)]
    warnings = []
    read = ratings(tmp_path, "\n".join(["subject,time,probe,depth", *lines]), warnings.append)
    assert (len(read), len(warnings)) == (5, 3)
    assert "matches 09," in warnings[0]
    assert '"probe" only counts' in warnings[1]


@pytest.mark.parametrize("name", ["27-02-2026", "2_27_26", "27.02.26", "3March"])
def test_a_date_that_is_not_read_is_warned_of(name):
    assert list(order_warnings([name]))
    assert not list(order_warnings(["2026-02-27", "27.02.2026", "day10"]))


def test_sessions_keep_their_order_and_the_recordings_spelling():
    assert resolve_sessions(["2", "1"], {"01", "02"}) == ["02", "01"]


def test_covariates_are_numbers_or_categories_but_not_both():
    people = {"a": {"age": "31,5", "sex": "M", "x": "1"}, "b": {"sex": "m", "x": "unknown"}}
    covariates = read_covariates(["Age", "sex"], people)
    assert covariates == {"Age": {"a": 31.5}, "sex": {"a": "m", "b": "m"}}
    for name, complaint in {"x": "others have a number", "aeg": 'mean "age"'}.items():
        with pytest.raises(StudyError, match=complaint):
            read_covariates([name], people)


@pytest.mark.parametrize(
    ("values", "warned"),
    [
        ([20, 30, 40, 50, 22, 33, 41, 52], False),
        ([20, 30, 40, 50, 42, 53, 61, 72], True),
        ("mfmffmfm", False),
        ("mmmmfffm", True),
    ],
)
def test_only_a_confounded_covariate_is_warned_of(values, warned):
    groups = dict(zip("01234567", "aaaabbbb", strict=True))
    covariates = {"x": dict(zip(groups, values, strict=True))}
    assert bool(list(covariate_warnings(covariates, groups))) == warned


@needs_data
def test_age_is_confounded_in_ds003969():
    rows = read_sheet(DATA / "bids/ds003969/participants.tsv", ["subject"])
    people = {row.cells["subject"]: row.cells for row in rows}
    groups = {subject: cells["group"] for subject, cells in people.items()}
    *_, warning = covariate_warnings(read_covariates(["age"], people), groups)
    assert "confounded with the groups (ctr: mean 39.8; htr: mean 50.7" in warning

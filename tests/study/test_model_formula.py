"""Formulas give R's terms, and anything else is refused with a remedy."""

import pytest

from stillwave.errors import StudyError
from stillwave.study.model_formula import model_terms

KNOWN = ["condition", "group", "Age", "years of practice", "self-report", "sleep (h)", *"abcdefg"]


@pytest.mark.parametrize(
    ("text", "labels"),
    [  # From attr(terms(~ TEXT), "term.labels") in R.
        ("a*b*c*d", "a b c d a:b a:c b:c a:d b:d c:d a:b:c a:b:d a:c:d b:c:d a:b:c:d"),
        ("b + a*b", "b a b:a"),
        ("c + b:a + a + b", "c a b b:a"),
        ("a:b*c + a + b + a:c + b:c", "c a b a:b a:c b:c a:b:c"),
        ("b:a + a + b", "a b b:a"),
        ("a*a + a:a", "a"),
    ],
)
def test_terms_and_their_factors_come_in_the_order_of_r(text, labels):
    assert [":".join(term) for term in model_terms(text, KNOWN)] == labels.split()


def test_names_are_matched_in_any_case_and_spelt_as_known():
    terms = model_terms(" AGE*Years of Practice+\nself-report + sleep (h)\n", KNOWN)
    names = ["Age", "years of practice", "self-report", "sleep (h)"]
    assert terms == [*[(name,) for name in names], ("Age", "years of practice")]


def test_of_names_that_differ_only_in_case_the_exact_one_is_taken():
    assert model_terms("age", ["Age", "age"]) == [("age",)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("conditon * group", 'unknown name "conditon". Did you mean "condition"?'),
        ("group - 1", "Use only +, * and : between these names: condition, group, Age,"),
        ("group^2", 'unknown name "group^2"'),
        ("", "empty term"),
        ("group +", "empty term"),
        ("group ** age", "empty term"),
        ("power ~ group", 'Write only what follows the "~"'),
        ("group + (1|subject)", "random intercept for each participant is always included"),
        ("group + (1 + age | subject)", "random intercept for each participant is always included"),
        ("(a + b) * c", "cannot have parentheses"),
        ("log(age)", "cannot have parentheses"),
        ("group + group:age", '"group:Age" without "Age"'),
        ("a*b + c + a:b:c", 'Write "a * b * c"'),
        ("a*b*c*d*e*f*g", "more than 64 terms"),
        ("a*b*c*d*e*f + g + age", "more than 64 terms"),
    ],
)
def test_a_wrong_formula_is_refused_with_its_cause(text, words):
    with pytest.raises(StudyError, match=r"^config: statistics\.model ") as refusal:
        model_terms(text, KNOWN)
    assert words in str(refusal.value)


def test_64_terms_are_accepted():
    assert len(model_terms("a*b*c*d*e*f + g", KNOWN)) == 64


def test_a_product_too_large_to_expand_is_refused():
    names = [f"score{number}" for number in range(100)]
    with pytest.raises(StudyError, match="more than 64 terms"):
        model_terms("*".join(names), names)

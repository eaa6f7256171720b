"""The columns of `tests.tsv`."""

from typing import Any

from stillwave.results.tables import Column

TEST_COLUMNS = {
    "contrast": Column("`first - second`, one condition, or a model's term"),
    "groups": Column("`all`, one group, or `first - second`"),
    "method": Column("The method that measured the feature, or quality"),
    "feature": Column("The feature, `first - second` for two features, or `feature ~ predictor`"),
    "role": Column("primary, exploratory, or control for quality"),
    "test": Column("Its name in the manual, such as paired_t or welch_t"),
    "n": Column("Participants in the test, or one person's sessions", int),
    "estimate": Column(
        "Mean difference or slope in the feature's unit; the median (wilcoxon), the range of the "
        "groups' means (welch_anova), or ρ",
        float,
    ),
    "ci_low": Column("Lower end of the estimate's 95% CI", float),
    "ci_high": Column("Upper end of the estimate's 95% CI", float),
    "effect_size": Column(
        "Cohen's dz within participants, Hedges' g between groups, partial η² for an F test, or ρ",
        float,
    ),
    "statistic": Column("t, F, ρ, the mean difference (sign_flip) or W (wilcoxon)", float),
    "p": Column("Two-sided and uncorrected. For tost, the larger one-sided p", float),
    "p_adjusted": Column(
        "Within the row's family: Holm's for primary rows, Benjamini-Hochberg's for the others",
        float,
    ),
    "note": Column("Why nothing was tested, who was excluded, and any warning"),
    "session": Column("`all` if sessions are pooled, else one session, or `later - earlier`"),
    "main": Column("Whether this row answers the main question", bool),
    "interference": Column(
        "Who in the test has narrow-band interference in the feature's band, and at which "
        "frequencies"
    ),
    "family": Column(
        "main or secondary, each corrected as one family; or sensitivity, exploratory or control, "
        "which are corrected for each test"
    ),
    "df": Column("Degrees of freedom of t or ρ, or of the numerator of F", float),
    "df_error": Column("Degrees of freedom of the denominator of F", float),
    "n_first": Column("Values in the first of the compared groups, sessions or conditions", int),
    "n_second": Column("Values in the second, which is subtracted", int),
    "mean_first": Column("The first one's mean, never adjusted", float),
    "mean_second": Column("The second one's mean", float),
    "sd_first": Column("The first one's standard deviation", float),
    "sd_second": Column("The second one's standard deviation", float),
    "effect_ci_low": Column("Lower end of the effect size's 95% CI", float),
    "effect_ci_high": Column("Upper end of the effect size's 95% CI", float),
    "bayes_factor": Column("BF10 of a t-test: JZS, with r = 0.707", float),
    "detectable_effect": Column(
        "The standardised effect that a t-test finds with 80% power, uncorrected", float
    ),
    "measure": Column("The feature, without any predictor"),
    "predictor": Column("The rating, score or time that the feature is related to"),
    "excluded": Column("Those in the compared groups who are not in the test, separated by commas"),
}
Row = dict[str, Any]

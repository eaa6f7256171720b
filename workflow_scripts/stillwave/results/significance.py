"""The one significance level of every test, interval and sentence."""

LEVEL = 0.05
UPPER_QUANTILE = 1 - LEVEL / 2  # Where a two-sided test rejects, and a confidence interval ends.
T_TESTS, CONTROLLED = ["paired_t", "welch_t"], "controlled_t"

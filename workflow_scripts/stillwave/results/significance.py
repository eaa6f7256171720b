"""The one significance level of every test, interval and sentence."""

LEVEL = 0.05
UPPER_QUANTILE = 1 - LEVEL / 2  # Where a two-sided test rejects, and a confidence interval ends.
T_TESTS, CONTROLLED = ["paired_t", "welch_t"], "controlled_t"
# These end the name of a test that is run within one group, or over one person's sessions.
IN_GROUP, BY_SESSION = "_in_group", "_by_session"

"""What one test gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from stillwave.arrays import FloatArray
from stillwave.group.effect_sizes import (
    bayes_factor,
    detectable_effect,
    effect_interval,
    partial_eta_squared,
)
from stillwave.results.significance import UPPER_QUANTILE


@dataclass(frozen=True)
class Outcome:
    """The columns of `tests.tsv`. Where no test is possible, `p` is NaN and `note` says why.

    Two fields are not written: the units that were `used`, and the estimate's `relative_error`,
    which is its standard error in standard deviations.
    """

    n: int
    estimate: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    effect_size: float = np.nan
    effect_ci_low: float = np.nan
    effect_ci_high: float = np.nan
    statistic: float = np.nan
    df: float = np.nan
    df_error: float = np.nan
    p: float = np.nan
    bayes_factor: float = np.nan
    detectable_effect: float = np.nan
    n_first: int | None = None
    mean_first: float = np.nan
    sd_first: float = np.nan
    n_second: int | None = None
    mean_second: float = np.nan
    sd_second: float = np.nan
    note: str = ""
    relative_error: float = np.nan
    used: Sequence[str] = ()
    excluded: Sequence[str] = ()

    @property
    def is_tested(self) -> bool:
        return not np.isnan(self.p)

    def untested(self, reason: str) -> "Outcome":
        return replace(self, note=f"Not tested: {reason}.")

    def noting(self, sentence: str) -> "Outcome":
        return replace(self, note=f"{self.note} {sentence}".strip())

    def describing(self, first: FloatArray, second: FloatArray | None = None) -> "Outcome":
        """With the size, mean and SD of what is compared."""
        mean, sd = _mean_and_sd(first)
        described = replace(self, n_first=len(first), mean_first=mean, sd_first=sd)
        if second is None:
            return described
        mean, sd = _mean_and_sd(second)
        return replace(described, n_second=len(second), mean_second=mean, sd_second=sd)

    def with_t(self, error: float, df: float) -> "Outcome":
        """The t-test of the estimate, which has this standard error."""
        margin = error * special.stdtrit(df, UPPER_QUANTILE)
        t = self.estimate / error
        return replace(
            self,
            ci_low=self.estimate - margin,
            ci_high=self.estimate + margin,
            statistic=t,
            df=df,
            p=2 * special.stdtr(df, -abs(t)),
        )

    def with_effect(
        self, deviation: float, error: float, df: float, correction: float = 1
    ) -> "Outcome":
        """The estimate in units of `deviation`, and all that follows from that."""
        t = self.estimate / error
        relative_error = error / deviation
        low, high = effect_interval(t, df, relative_error)
        return replace(
            self,
            effect_size=correction * self.estimate / deviation,
            effect_ci_low=correction * low,
            effect_ci_high=correction * high,
            bayes_factor=bayes_factor(t, df, relative_error),
            detectable_effect=detectable_effect(df, relative_error),
            relative_error=relative_error,
        )

    def with_f(self, f: float, df: float, df_error: float) -> "Outcome":
        size, low, high = partial_eta_squared(f, df, df_error)
        return replace(
            self,
            statistic=f,
            df=df,
            df_error=df_error,
            p=special.fdtrc(df, df_error, f),
            effect_size=size,
            effect_ci_low=low,
            effect_ci_high=high,
        )


def _mean_and_sd(values: FloatArray) -> tuple[float, float]:
    mean = values.mean() if len(values) else np.nan
    return float(mean), float(values.std(ddof=1)) if len(values) > 1 else np.nan

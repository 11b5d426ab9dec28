"""Computes the results of the study in `out` again, from the messages that it kept."""

import numpy as np
import pandas as pd
from scipy import stats

calls = pd.read_csv("out/outputs/done.csv").query("time >= 500")
runs = pd.read_csv("out/runs.csv").set_index(["scenario", "replica"])
waits = calls.groupby(["scenario", "replica"]).wait
assert waits.size().min() > 3000, "too few for the quantiles to be sketched"
np.testing.assert_allclose(runs.wait, waits.mean(), rtol=1e-9)
np.testing.assert_allclose(runs.p90, waits.apply(np.quantile, 0.9), rtol=1e-3)

by_class = calls.groupby(["scenario", "class", "replica"]).wait.mean()
for _, row in pd.read_csv("out/group_summary.csv").query("metric == 'wait'").iterrows():
    interval = stats.ttest_1samp(by_class[row.scenario, row["done.class"]], 0).confidence_interval()
    np.testing.assert_allclose([row.low, row.high], interval, rtol=1e-7)

differences = pd.read_csv("out/differences.csv").query("metric == 'wait'")
assert len(differences) == 6
for _, row in differences.iterrows():
    values = runs.wait if pd.isna(row["done.class"]) else by_class.xs(row["done.class"], level="class")
    test = stats.ttest_rel(values[row.scenario], values[row.baseline])
    np.testing.assert_allclose([row.low, row.high], test.confidence_interval(), rtol=1e-7)
    assert row["clear"] == (test.pvalue < 0.05)

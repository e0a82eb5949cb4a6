"""The work that the benchmarks compare with, in numpy on one thread.

    numpy_baseline.py index N         prints the microseconds for one window's index and participation
    numpy_baseline.py analyze IN OUT  writes the paper's quantities for each row of a wide CSV
"""

import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np  # noqa: E402

SCANS = 30


def index_and_shares(rows):
    """LAPACK gets the smaller of the two matrices that have the covariance's eigenvalues."""
    x = rows - rows.mean(axis=0)
    if x.shape[1] <= len(x):
        spectrum, basis = np.linalg.eigh(x.T @ x)
        shares = basis[:, -1] ** 2
    else:
        spectrum, basis = np.linalg.eigh(x @ x.T)
        shares = (basis[:, -1] @ x) ** 2
    return spectrum[-1] / spectrum.sum(), shares / shares.sum()


def time_index(tags):
    rows, rounds = np.random.default_rng(1).standard_normal((SCANS, tags)), []
    for _ in range(30):
        start = time.perf_counter()
        for _ in range(100):
            index_and_shares(rows)
        rounds.append(time.perf_counter() - start)
    print(min(rounds) / 100 * 1e6)


def analyze(source, target):
    cells = np.loadtxt(source, dtype=str, delimiter=",", skiprows=1)
    power = cells[:, 1:].astype(float)
    x = power[SCANS - 1 :] - np.lib.stride_tricks.sliding_window_view(power, SCANS, axis=0).mean(axis=2)
    x /= x[:60].std(axis=0, ddof=1)
    results = [index_and_shares(x[end - SCANS : end]) for end in range(60, len(x) + 1)]
    drift, cusum = np.median([index for index, _ in results[:1800]]) + 0.05, 0.0
    with open(target, "w", encoding="utf-8") as file:
        for stamp, (index, shares) in zip(cells[-len(results) :, 0], results):
            cusum = max(0.0, cusum + index - drift)
            print(stamp, index, cusum, int(cusum > 1), *shares, sep=",", file=file)


if sys.argv[1] == "index":
    time_index(int(sys.argv[2]))
else:
    analyze(*sys.argv[2:])

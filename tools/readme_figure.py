"""Draw the README's picture, ``docs/delta_t.png``."""

import warnings
from pathlib import Path

import erfa
import matplotlib.pyplot as plt
import numpy as np
from astropy.time import Time
from astropy.utils import iers

import astropy_timeext as tx


def main() -> None:
    """Plot TT - UT1 by this package and by stock astropy."""
    iers.conf.auto_download = False
    tt = Time(np.linspace(1880, 2025, 3000), format="jyear")
    with warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning):
        stock = (tt.jd - tt.copy().ut1.jd) * 86400

    figure, axes = plt.subplots(figsize=(7, 2.8), layout="constrained")
    axes.plot(tt.jyear, stock, "--", color="0.4", label="astropy alone")
    axes.plot(tt.jyear, tx.delta_t(tt), label="astropy_timeext")
    axes.set(xlabel="Year", ylabel="TT - UT1 (s)")
    axes.legend(frameon=False)
    figure.savefig(Path(__file__).parent.parent / "docs" / "delta_t.png", dpi=100)


if __name__ == "__main__":
    main()

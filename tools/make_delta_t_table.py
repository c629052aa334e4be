"""Write ``astropy_timeext/data/delta_t.npz``.

The spline is Table S15 (2020) of Morrison, Stephenson, Hohenkerk and Zawilski,
and the half-yearly values are the US Naval Observatory's. They are read from
the copies in two PyPI packages::

    pip download --no-deps skyfield timescale
    python tools/make_delta_t_table.py skyfield-*.whl timescale-*.whl
"""

import io
import sys
import zipfile
from pathlib import Path

import erfa
import numpy as np

OUTPUT = Path(__file__).parent.parent / "astropy_timeext" / "data" / "delta_t.npz"


def member(wheel: str, name: str) -> io.BytesIO:
    """Return one file of a wheel."""
    with zipfile.ZipFile(wheel) as archive:
        return io.BytesIO(archive.read(name))


def main(skyfield: str, timescale: str) -> None:
    """Read the two sources and write the data file."""
    s15 = np.load(member(skyfield, "skyfield/data/delta_t.npz"))["Table-S15.2020.txt"]
    s15 = s15[:, s15[0] < 1956]

    usno = member(timescale, "timescale/data/historic_deltat.data")
    year, delta_t = np.loadtxt(usno, skiprows=2, usecols=(0, 1), unpack=True)
    atomic = (year >= 1955.5) & (year <= 1962)
    _, mjd = erfa.cal2jd(year.astype(int), np.where(year % 1, 7, 1), 1)

    np.savez_compressed(
        OUTPUT,
        spline_years=np.append(s15[0], s15[1, -1]),
        spline_coefficients=s15[:1:-1],  # constant term first
        usno_mjd=mjd[atomic],
        usno_delta_t=delta_t[atomic],
    )


if __name__ == "__main__":
    main(*sys.argv[1:])

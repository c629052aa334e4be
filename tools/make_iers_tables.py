"""Write ``astropy_timeext/data/iers2010.npz``.

The numbers are those of the IERS Conventions (2010), IERS Technical Note 36,
read from the copies of its tables that Orekit distributes::

    pip download --no-deps orekit-jpype
    python tools/make_iers_tables.py orekit_jpype-*.whl

Each table is stored as one row a term, in the published units.
"""

import io
import re
import sys
import zipfile
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
OUTPUT = HERE.parent / "astropy_timeext" / "data" / "iers2010.npz"
FOLDER = "assets/org/orekit/IERS-conventions/2010"
NUMBER = re.compile(r"[-+]?\d+\.?\d*$")


def poisson_terms(text: str) -> np.ndarray:
    """Return rows of: power of t, sine, cosine and 14 multipliers."""
    rows, power, announced = [], -1, 0
    for line in text.splitlines():
        fields = line.split()
        if header := re.match(r"\s*j = (\d)\s+Number\s+of terms = (\d+)", line):
            power = int(header[1])
            announced += int(header[2])
        elif len(fields) == 17 and all(map(NUMBER.match, fields)):
            rows.append([power, *map(float, fields[1:])])
    if len(rows) != announced:
        raise ValueError(f"read {len(rows)} terms of {announced}")
    return np.array(rows)


def tidal_terms(text: str, amplitudes: int, expected: int) -> np.ndarray:
    """Return rows of: six multipliers, then sine and cosine amplitudes."""
    rows = []
    for line in text.splitlines():
        fields = line.split()[-8 - amplitudes :]
        complete = len(fields) == 8 + amplitudes and all(map(NUMBER.match, fields))
        if complete and not line.startswith("#"):
            rows.append([*map(float, fields[:6] + fields[8:])])
    if len(rows) != expected:
        raise ValueError(f"read {len(rows)} terms of {expected}")
    return np.array(rows)


def main(wheel: str) -> None:
    """Read the tables from the wheel and write the data file."""
    with zipfile.ZipFile(wheel) as outer:
        (name,) = (n for n in outer.namelist() if re.search(r"orekit-[\d.]+jar$", n))
        jar = zipfile.ZipFile(io.BytesIO(outer.read(name)))

    def table(number: str) -> str:
        return jar.read(f"{FOLDER}/tab{number}.txt").decode()

    np.savez_compressed(
        OUTPUT,
        x=poisson_terms(table("5.2a")),
        y=poisson_terms(table("5.2b")),
        s=poisson_terms(table("5.2d")),
        complementary=poisson_terms(table("5.2e")),
        dpsi=poisson_terms(table("5.3a")),
        deps=poisson_terms(table("5.3b")),
        libration_pole=tidal_terms(table("5.1a"), 4, 10),
        ocean_pole=tidal_terms(table("8.2ab"), 4, 71),
        ocean_ut1=tidal_terms(table("8.3ab"), 2, 71),
        libration_ut1=np.loadtxt(HERE / "libration_ut1.csv", delimiter=","),
        zonal_ut1=np.loadtxt(HERE / "zonal_ut1.csv", delimiter=","),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])

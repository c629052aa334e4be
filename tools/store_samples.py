"""Write this version's sample files to ``tests/stored``.

Run it for a release that changes how anything is stored, with the oldest
supported astropy, and never remove a sample: the tests open them all.
"""

import pickle
import sys
from pathlib import Path

from astropy import units as u
from astropy.time import Time

import astropy_timeext as tx

TESTS = Path(__file__).parent.parent / "tests"


def main() -> None:
    """Write a table in each file format, and a pickle of every kind of object."""
    sys.path.insert(0, str(TESTS))
    from test_storage import FORMATS, STORED, stored_sample

    STORED.mkdir(exist_ok=True)
    name = str(STORED / f"table-{tx.__version__}")
    stored_sample().write(f"{name}.ecsv", serialize_method={Time: "jd1_jd2"})
    stored_sample().write(f"{name}.fits")
    stored_sample().write(f"{name}.asdf")

    days = Time(["2009-01-01", "2011-01-01"])
    tx.register_scale(tx.OffsetScale("master", "utc", 2 * u.s))
    tx.register_scale(tx.PolynomialScale("station", "master", days[0], [1, 1e-7]))
    tx.register_scale(tx.TabulatedScale("maser", "station", days, [1, 2] * u.s))
    time = Time("2010-01-01 12:00", scale="tai")
    times = [time.maser, time.gpst, time.ut2, time.tcl]
    times += [Time(time, format=format) for format in FORMATS]
    frames = [frame(obstime=time.gpst) for frame in (tx.TIRS, tx.CIRSP03)]
    with open(STORED / f"objects-{tx.__version__}.pickle", "xb") as file:
        pickle.dump((times, frames), file, protocol=4)


if __name__ == "__main__":
    main()

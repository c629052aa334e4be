"""Write ``docs/tables/precession.txt``: how far each method lies from ERFA.

Run it as ``python tools/precession_table.py``. It takes a few minutes, and needs no
network.
"""

from collections.abc import Iterator
from pathlib import Path

import erfa
import numpy as np
from astropy import units as u
from astropy.time import Time

from astropy_timeext import precession

OUTPUT = Path(__file__).parents[1] / "docs" / "tables" / "precession.txt"
HALF_SPANS = 25, 100, 200, 1000  # years either side of 2000
# Days between epochs, to 200 years and beyond. Neither is in step with the Moon.
NEAR_STEP, FAR_STEP = 2.3, 23.0

MATRICES = "four_angle", "three_angle", "fukushima_williams", "rotation_vector"
POLES = "series", "classical", "fukushima_williams", "aoki_kinoshita", "iers"
ORIGINS = "series", "integral", "equation_of_origins", "kinematic"


def turn(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the angle of the rotation between two matrices."""
    return erfa.pm(erfa.rm2v(a @ erfa.tr(b)))


def distances(days: np.ndarray) -> Iterator[tuple[str, str, np.ndarray]]:
    """Yield what is measured, what it is held against, and the distance in radians."""
    tt = erfa.DJ00, days
    time = Time(*tt, format="jd", scale="tt")
    npb = erfa.pnm06a(*tt)
    poles = {"xy06": erfa.xy06(*tt), "pnm06a": erfa.bpn2xy(npb)}
    s = erfa.s06(*tt, *poles["xy06"])
    origin = erfa.c2i06a(*tt)[:, 0]
    equation = erfa.eo06a(*tt)

    for method in MATRICES:
        ours = precession.bias_precession_matrix(time, method)
        yield f"bias_precession_matrix {method}", "pmat06", turn(ours, erfa.pmat06(*tt))
    for name, ours, theirs in zip(
        ("dpsi", "deps"), precession.nutation(time), erfa.nut06a(*tt), strict=True
    ):
        yield f"nutation {name}", "nut06a", ours.value - theirs
    ours = precession.bias_precession_nutation_matrix(time)
    yield "bias_precession_nutation_matrix", "pnm06a", turn(ours, npb)
    for witness, theirs in poles.items():
        for method in POLES:
            ours = u.Quantity(precession.cip(time, method)).value
            yield f"cip {method}", witness, np.hypot(*(ours - theirs))
    locators = [precession.cio_locator(time, method).value for method in ORIGINS]
    for method, ours in zip(ORIGINS, locators, strict=True):
        yield f"cio_locator {method}", "s06", ours - s
    yield "cio_locator", "spread", np.ptp(locators, axis=0)
    for method in ORIGINS:
        ours = precession.cio_direction(time, method).value
        yield f"cio_direction {method}", "c2i06a", erfa.pm(ours - origin)
    for method in "cio_locator", "classical":
        ours = precession.equation_of_origins(time, method).value
        yield f"equation_of_origins {method}", "eo06a", ours - equation

    # The same UT1 on both sides, and known at every date.
    time.delta_ut1_utc = 0.0
    ut1 = time.utc_hist.ut1
    dates = ut1.jd1, ut1.jd2, *tt
    ours = precession.gmst(time).rad
    yield "gmst", "gmst06", erfa.anpm(ours - erfa.gmst06(*dates))
    ours = precession.gast(time).rad
    yield "gast", "gst06a", erfa.anpm(ours - erfa.gst06a(*dates))
    both = [precession.gcrs_to_tirs_matrix(time, m) for m in ("equinox", "cio")]
    yield "gcrs_to_tirs_matrix", "spread", turn(*both)


def row(cells: list[str]) -> str:
    """Return a row of a reStructuredText list table."""
    return "   * - " + "\n     - ".join(cells)


def main() -> None:
    """Measure every distance and write the table."""
    near = np.arange(0, 200 * erfa.DJY, NEAR_STEP)
    far = np.arange(200 * erfa.DJY, HALF_SPANS[-1] * erfa.DJY, FAR_STEP)
    days = np.concatenate([-far, -near, near, far])
    spans = [np.abs(days) <= years * erfa.DJY for years in HALF_SPANS]
    lines = [
        ".. Written by tools/precession_table.py.",
        "",
        ".. list-table:: Largest distance, in microarcseconds",
        "   :header-rows: 1",
        "",
        row(
            ["Result", "From"]
            + [f"{2000 - years}-{2000 + years}" for years in HALF_SPANS]
        ),
    ]
    for name, witness, distance in distances(days):
        largest = [(np.abs(distance[span]).max() * u.rad).to(u.uas) for span in spans]
        cells = [
            name.replace(" ", ", "),
            "each other" if witness == "spread" else witness,
            *(f"{size.value:.{2 if size.value < 100 else 0}f}" for size in largest),
        ]
        lines.append(row(cells))
    OUTPUT.parent.mkdir(exist_ok=True)
    OUTPUT.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()

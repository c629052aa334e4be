"""Orbits for the tests: Kepler's, and real ones from just enough of SP3 and RINEX."""

from functools import cache

import numpy as np
from astropy import units as u
from astropy.coordinates import ITRS, CartesianDifferential, CartesianRepresentation
from astropy.time import Time
from support import reference

import astropy_timeext  # noqa: F401  (for the scales gpst and gst)

GNSS = "GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz"
SENTINEL = "sentinel3a_2018-12.sp3.gz"
BROADCAST = "ESBC00DNK_R_20201770000_01D_MN.rnx.gz"


def _iso(fields):
    *whole, second = fields
    return "{}-{:0>2}-{:0>2}T{:0>2}:{:0>2}:".format(*whole) + f"{float(second):011.8f}"


@cache
def _sp3_records(name):
    lines = reference(name).splitlines()
    system = next(line for line in lines if line.startswith("%c"))[9:12]
    epochs, records = [], {}
    for line in lines:
        if line.startswith("* "):
            epochs.append(_iso(line.split()[1:]))
        elif line[0] in "PV":
            values = [float(line[i : i + 14]) for i in (4, 18, 32, 46)]
            records.setdefault(line[:4], []).append(values)
    time = Time(epochs, scale={"GPS": "gpst", "TAI": "tai"}[system])
    return time, {key: np.transpose(rows) for key, rows in records.items()}


def sp3(name):
    """Return an ITRS frame for each satellite, with velocities if the file has any."""
    time, records = _sp3_records(name)
    orbits = {}
    for satellite in (key[1:] for key in records if key[0] == "P"):
        vectors = CartesianRepresentation(records["P" + satellite][:3] * u.km)
        if "V" + satellite in records:
            velocity = (records["V" + satellite][:3] * u.dm / u.s).to(u.km / u.s)
            vectors = vectors.with_differentials(CartesianDifferential(velocity))
        orbits[satellite] = ITRS(vectors, obstime=time.copy())
    return orbits


def galileo_elements(name, satellite):
    """Return the broadcast elements of a satellite, in SI units and by epoch."""
    lines = reference(name).splitlines()
    rows = {}
    for i, line in enumerate(lines):
        if line.startswith(satellite + " 2"):
            first, second = (
                [float(text[j : j + 19]) for j in (4, 23, 42, 61)]
                for text in lines[i + 1 : i + 3]
            )
            rows[_iso(line[4:23].split())] = first[2], first[3], second[1], second[3]
    epochs = sorted(rows)
    delta_n, m0, e, root_a = np.transpose([rows[epoch] for epoch in epochs])
    time = Time(epochs, scale="gst")
    return {"epoch": time, "delta_n": delta_n, "m0": m0, "e": e, "a": root_a**2}


def positions_alone(coord):
    return coord.realize_frame(coord.data.without_differentials())


def kepler_orbit(seconds, a, e, inclination=1.0, gm=3.986004418e14):
    """Return position and velocity (SI, axes first) and eccentric anomaly.

    ``seconds`` count from perigee, which is on the x axis.
    """
    motion = np.sqrt(gm / a**3)
    anomaly = mean = motion * np.asarray(seconds, float)
    for _ in range(200):
        anomaly = mean + e * np.sin(anomaly)
    cos, sin = np.cos(anomaly), np.sin(anomaly)
    y, z = np.sqrt(1 - e * e) * np.array([np.cos(inclination), np.sin(inclination)])
    position = a * np.array([cos - e, y * sin, z * sin])
    velocity = a * motion / (1 - e * cos) * np.array([-sin, y * cos, z * cos])
    return position, velocity, anomaly

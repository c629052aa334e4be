"""Helpers for the tests."""

import gzip
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

REFERENCE = Path(__file__).parents[2] / "shared" / "reference"
PS = 1e-12


def reference(name):
    """Return the text of a file of outside data, or skip the test without it."""
    path = REFERENCE / name
    if not path.exists():
        pytest.skip(f"the outside data file {name} is not distributed with the package")
    data = path.read_bytes()
    return (gzip.decompress(data) if name.endswith(".gz") else data).decode()


def readings_apart(a, b):
    """Return one reading less another (s), whatever their scales."""
    return ((a.jd1 - b.jd1) + (a.jd2 - b.jd2)) * 86400


def worst(a, b):
    """Return the largest difference between two readings (s)."""
    return np.abs(readings_apart(a, b)).max()


def exact_mjd(time):
    """Return the reading of a scalar Time as an exact MJD."""
    return Fraction(time.jd1) + Fraction(time.jd2) - Fraction("2400000.5")

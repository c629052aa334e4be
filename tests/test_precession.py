"""Each route through the P03 model, against ERFA."""

import dataclasses

import erfa
import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import GCRS, CartesianRepresentation, Longitude
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

import astropy_timeext as tx
from astropy_timeext import data, precession
from astropy_timeext.earth.series import Series

UAS = u.uas.to(u.rad)
MATRICES = "four_angle", "three_angle", "fukushima_williams", "rotation_vector"
POLES = "series", "classical", "fukushima_williams", "aoki_kinoshita", "iers"
ORIGINS = "series", "integral", "equation_of_origins", "kinematic"


def epochs(years, count=300):
    """Return a Time within so many years of 2000, ends included, and ERFA's dates."""
    spread = np.append(np.random.default_rng(5).uniform(-1, 1, count), [-1, 0, 1])
    time = Time(erfa.DJ00, spread * years * 365.25, format="jd", scale="tt")
    return time, (time.jd1, time.jd2)


def uas(a, b):
    """Return the largest difference of angles or of components."""
    return np.abs(np.asarray(a) - np.asarray(b)).max() / UAS


def turn(a, b):
    """Return the largest rotation between matrices, in microarcseconds."""
    return erfa.pm(erfa.rm2v(a @ erfa.tr(b))).max() / UAS


def test_angles_equal_erfas_to_rounding():
    time, tt = epochs(1000)
    names = (
        *("eps_0", "psi_a", "omega_a", "big_p_a", "big_q_a", "pi_a", "big_pi_a"),
        *("eps_a", "chi_a", "z_a", "zeta_a", "theta_a", "p_a"),
        *("gamma_bar", "phi_bar", "psi_bar"),
    )
    expected = *erfa.p06e(*tt)[:13], *erfa.pfw06(*tt)[:3]
    angles = precession.angles(time)
    for name, values in zip(names, expected, strict=True):
        ours = getattr(angles, name).to_value(u.rad)
        np.testing.assert_allclose(ours, values, rtol=1e-15, atol=1e-17, err_msg=name)


def test_the_other_angles():
    time, tt = epochs(200)
    angles = precession.angles(time)
    vector = np.stack([angles.x_r, angles.y_r, angles.z_r], axis=-1)
    assert uas(vector, erfa.rm2v(erfa.pmat06(*tt))) < 3
    excess = erfa.anpm(erfa.gmst06(*tt, *tt) - erfa.era00(*tt))
    assert uas(angles.gmst_minus_era, excess) < 0.001
    assert {getattr(angles, f.name).shape for f in dataclasses.fields(angles)} == {
        time.shape
    }


def test_frame_bias():
    bias = erfa.bp06(erfa.DJ00, 0)[0]
    assert turn(precession.frame_bias_matrix(), bias) < 1
    angles = precession.angles(Time("J2150"))
    ours = u.Quantity([angles.xi_0, angles.eta_0, angles.dalpha_0])
    assert uas(ours, [bias[2, 0], bias[2, 1], bias[0, 1]]) < 1


@pytest.mark.parametrize(("years", "limits"), [(100, (6, 1.2)), (200, (12, 2.4))])
def test_nutation_is_as_near_to_erfa_as_stated(years, limits):
    time, tt = epochs(years)
    for ours, theirs, limit in zip(
        precession.nutation(time), erfa.nut06a(*tt), limits, strict=True
    ):
        assert uas(ours, theirs) < limit


def test_nutation_differs_from_erfa_by_the_out_of_phase_rates():
    time, tt = epochs(200)
    omitted = []
    for name, in_phase in ("dpsi", 1), ("deps", 2):
        table = data.load("iers2010")[name]
        omitted.append(table[table[:, 0] == 1])
        omitted[-1][:, in_phase] = 0
    extra = Series(omitted, unit=UAS)(time.jd - erfa.DJ00)[0]
    ours = u.Quantity(precession.nutation(time)).value
    assert uas(ours - extra, erfa.nut06a(*tt)) < 0.6


@pytest.mark.parametrize("method", [None, *MATRICES])
def test_bias_precession_matrix(method):
    time, tt = epochs(200)
    assert turn(precession.bias_precession_matrix(time, method), erfa.pmat06(*tt)) < 3


@pytest.mark.parametrize(
    ("model", "witness"),
    [("IAU1976", erfa.pmat76), ("iau2000", erfa.pmat00), ("IAU2006", erfa.pmat06)],
)
def test_models(model, witness):
    time, tt = epochs(200)
    ours = precession.bias_precession_matrix(time.tai, model=model)
    assert turn(ours, witness(*tt)) < 0.001


def test_bias_precession_nutation_matrix():
    time, tt = epochs(200)
    assert turn(precession.bias_precession_nutation_matrix(time), erfa.pnm06a(*tt)) < 12


@pytest.mark.parametrize("method", POLES)
def test_cip(method):
    time, tt = epochs(200)
    ours = u.Quantity(precession.cip(time, method)).to_value(u.rad)
    for theirs in erfa.xy06(*tt), erfa.bpn2xy(erfa.pnm06a(*tt)):
        assert np.hypot(*(ours - theirs)).max() < 15 * UAS


@pytest.mark.parametrize("method", ORIGINS)
@pytest.mark.parametrize(("years", "limit"), [(25, 1), (200, 5)])
def test_cio_locator(method, years, limit):
    time, tt = epochs(years)
    assert uas(precession.cio_locator(time, method), erfa.s06a(*tt)) < limit


@pytest.mark.parametrize("method", ORIGINS)
def test_cio_direction(method):
    time, tt = epochs(200)
    ours = precession.cio_direction(time, method).to_value(u.one)
    assert erfa.pm(ours - erfa.c2i06a(*tt)[:, 0]).max() < 15 * UAS
    np.testing.assert_allclose(erfa.pm(ours), 1, rtol=0, atol=1e-14)


@pytest.mark.parametrize("method", ["integral", "kinematic"])
@pytest.mark.parametrize("days", [-700.3, 2100.7])
def test_the_integrals_equal_a_plain_sum_along_erfas_pole(method, days):
    x, y = erfa.xy06(erfa.DJ00, np.linspace(0, days, 2 * int(abs(days)) + 1))

    def polygon(x, y):
        z = np.sqrt(1 - x * x - y * y)
        return np.sum((x[:-1] * y[1:] - y[:-1] * x[1:]) / (1 + (z[:-1] + z[1:]) / 2))

    # Richardson's extrapolation from steps of a day and half a day.
    area = (4 * polygon(x, y) - polygon(x[::2], y[::2])) / 3
    expected = erfa.s06(erfa.DJ00, 0, x[0], y[0]) - area
    time = Time(erfa.DJ00, days, format="jd", scale="tt")
    assert uas(precession.cio_locator(time, method), expected) < 0.01


def test_the_two_integrals_agree_far_better_than_either_does_with_the_series():
    time, _ = epochs(200)
    series, integral, _, kinematic = (precession.cio_locator(time, m) for m in ORIGINS)
    assert uas(integral, kinematic) < 0.01
    assert uas(integral, series) > 1


@pytest.mark.parametrize("method", ["integral", "kinematic"])
def test_the_integrals_are_continuous_where_their_panels_meet(method):
    edges = np.array([-4096, -2048, -32, 0, 32, 2048, 4096])[:, None]
    time = Time(erfa.DJ00 + edges, [-1e-7, 0, 1e-7], format="jd", scale="tt")
    s = precession.cio_locator(time, method)
    assert uas(s, s[:, 1:2]) < 0.001
    assert uas(s, erfa.s06a(time.jd1, time.jd2)) < 1


@pytest.mark.parametrize(
    ("function", "methods"),
    [
        (precession.bias_precession_matrix, MATRICES),
        (precession.cip, POLES),
        (precession.cio_locator, ORIGINS),
        (precession.cio_direction, ORIGINS),
        (precession.equation_of_origins, ("cio_locator", "classical")),
        (precession.gcrs_to_tirs_matrix, ("equinox", "cio")),
    ],
)
def test_methods_are_not_aliases_and_an_unknown_one_lists_them(function, methods):
    time = Time(["1980-03-01", "2020-08-01"])
    results = {np.asarray(function(time, method)).tobytes() for method in methods}
    assert len(results) == len(methods)
    for wrong in "Series", 3, ["series"]:
        with pytest.raises(ValueError, match="unknown method") as error:
            function(time, wrong)
        assert all(repr(method) in str(error.value) for method in methods)


@pytest.mark.parametrize("method", ["cio_locator", "classical"])
@pytest.mark.parametrize(("years", "limit"), [(100, 6), (170, 10), (200, 12)])
def test_equation_of_origins(method, years, limit):
    time, tt = epochs(years)
    assert uas(precession.equation_of_origins(time, method), erfa.eo06a(*tt)) < limit


def test_sidereal_time_is_on_our_ut1():
    # Astropy's own UT1 is wrong before 1973; that of utc_hist is this package's.
    mjd = np.random.default_rng(6).uniform(15020, 60600, 200)
    time = Time(mjd, format="mjd", scale="utc_hist")
    dates = time.ut1.jd1, time.ut1.jd2, time.tt.jd1, time.tt.jd2
    for function, witness, limit in (
        (precession.gmst, erfa.gmst06, 0.1),
        (precession.gast, erfa.gst06a, 6),
    ):
        ours = function(time.tt)
        assert isinstance(ours, Longitude)
        assert ours.unit == u.hourangle
        assert uas(erfa.anpm(ours.rad - witness(*dates)), 0) < limit


@pytest.mark.parametrize(
    ("function", "kind"), [(precession.gmst, "mean"), (precession.gast, "apparent")]
)
def test_sidereal_time_honours_a_ut1_set_by_the_user(function, kind):
    time = Time(["1990-05-05 03:00", "2015-01-01 22:00"])
    time.delta_ut1_utc = [0.25, -0.75]
    assert uas(function(time).rad, time.sidereal_time(kind, "greenwich").rad) < 2


@pytest.mark.parametrize("method", ["equinox", "cio"])
def test_gcrs_to_tirs_matrix_against_erfa_and_the_frames(method):
    time = Time(np.linspace(15020, 60600, 50), format="mjd", scale="utc_hist")
    ours = precession.gcrs_to_tirs_matrix(time, method)
    era = erfa.era00(time.ut1.jd1, time.ut1.jd2)
    assert turn(ours, erfa.rz(era, erfa.c2i06a(time.tt.jd1, time.tt.jd2))) < 5

    axes = GCRS(CartesianRepresentation(np.eye(3) * u.km), obstime=time[:, None])
    columns = axes.transform_to(tx.TIRS(obstime=time[:, None])).cartesian.xyz
    frames = np.moveaxis(columns.to_value(u.km), 0, 1)
    assert turn(ours, frames) < (5 if method == "equinox" else 0.1)


@given(st.floats(-200, 200), st.floats(-0.9, 0.9))
def test_the_equinox_and_cio_routes_close(years, ut1_utc):
    time = Time(2000 + years, format="jyear", scale="tt")
    time.delta_ut1_utc = ut1_utc
    by_equinox = precession.gcrs_to_tirs_matrix(time)
    assert turn(by_equinox, precession.gcrs_to_tirs_matrix(time, "cio")) < 12

    npb = precession.bias_precession_nutation_matrix(time)
    assert turn(by_equinox, erfa.rz(precession.gast(time).rad, npb)) < 0.01
    to_cirs = erfa.rz(-precession.equation_of_origins(time).value, npb)
    assert uas(to_cirs[0], precession.cio_direction(time)) < 12


@given(st.floats(-999, 999), st.sampled_from(MATRICES))
def test_matrices_are_rotations(years, method):
    time = Time(2000 + years, format="jyear", scale="tt")
    matrix = precession.bias_precession_matrix(time, method)
    np.testing.assert_allclose(matrix @ matrix.T, np.eye(3), rtol=0, atol=2e-15)
    assert np.linalg.det(matrix) > 0

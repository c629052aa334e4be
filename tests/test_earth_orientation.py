import json
import warnings

import numpy as np
import pytest
from astropy import units as u
from astropy.coordinates import GCRS, ITRS
from astropy.time import Time
from astropy.utils import iers
from hypothesis import given, settings
from hypothesis import strategies as st
from support import PS, SITE, readings_apart, reference, run_python, state, worst
from utc_rules import STEP_DAYS

import astropy_timeext as tx
from astropy_timeext.earth import tides, universal
from astropy_timeext.earth.series import MICROARCSEC


def table_for(first, last):
    table = iers.IERS_B.open()
    return table[(table["MJD"].value >= first) & (table["MJD"].value <= last)]


def with_predictions(first):
    """Return a table for 2020 and on, predicted from an MJD."""
    table = iers.IERS_Auto.open()
    table = table[table["MJD"].value >= 58849]
    for flag in "UT1Flag", "PolPMFlag", "NutFlag":
        table[flag] = np.where(table["MJD"].value >= first, "P", "I")
    return table


def last_day():
    return iers.earth_orientation_table.get()["MJD"][-1].value


def test_it_agrees_with_astropy_from_1973():
    leap_days = np.array([day for day in STEP_DAYS if day > 41684])
    mjd = np.concatenate([np.linspace(41684, 60600, 5000), leap_days + 0.99999])
    time = Time(mjd, format="mjd")
    ours, table = tx.earth_orientation(time), iers.earth_orientation_table.get()
    assert worst(time.utc_hist.ut1, time.ut1) < 1e-9
    assert np.abs(ours.ut1_utc - table.ut1_utc(time)).max() < 1 * u.ns
    expected = *table.pm_xy(time), *table.dcip_xy(time)
    for found, value in zip(
        (ours.xp, ours.yp, ours.dx, ours.dy), expected, strict=True
    ):
        assert np.abs(found - value).max() < 1e-5 * u.uas


def test_the_1960s():
    time = Time("1965-06-01")
    assert time.ut1.iso == "1965-06-01 00:00:00.808"
    assert tx.earth_orientation(time).ut1_utc.value == pytest.approx(
        -0.071831, abs=1e-6
    )
    rows = table_for(37665, 41700)
    days = Time(rows["MJD"], format="mjd")
    assert np.abs(tx.earth_orientation(days).ut1_utc - rows["UT1_UTC"]).max() < 1 * u.ns


def test_length_of_day_against_the_iers():
    rows = table_for(55000, 56000)
    noon = Time(rows["MJD"][:-1], 0.5 * u.d, format="mjd")
    expected = (rows["LOD"][1:] + rows["LOD"][:-1]) / 2
    assert np.abs(tx.earth_orientation(noon).lod - expected).max() < 0.06 * u.ms


@pytest.mark.filterwarnings("ignore::astropy_timeext.EarthOrientationWarning")
@pytest.mark.parametrize("model", ["astropy", "iers2010"])
@settings(max_examples=12)
@given(spacing=st.floats(-6, 4).map(lambda power: 10**power))
def test_continuous_and_monotonic_round_every_step_and_join(model, spacing):
    years = np.array([-1520, -720, -100, 1600, 1900, 1950.5, 1953])
    joins = [
        *(years - 2000) * 365.25 + 51544.5,
        35289,
        36934,
        37481,
        37664,
        37665,
        41684,
    ]
    days = np.array([*joins, last_day(), *np.add(STEP_DAYS, 1)])
    centre = Time(days[:, None], format="mjd", scale="utc_hist", location=SITE).tai
    tai = centre + np.append(np.arange(-3, 4) * spacing, [-33, -32, 0.9, 1.1]) * u.s
    tai = tai.sort()
    elapsed = readings_apart(tai[:, 1:], tai[:, :-1])
    with tx.eop_model.set(model):
        for scale in "ut2", "ut1r", "ut0":
            time = getattr(tai, scale)
            gain = readings_apart(time[:, 1:], time[:, :-1]) - elapsed
            assert np.all(np.abs(gain) <= 1e-6 * elapsed + 60 * PS), scale
            assert worst(time.tai, tai) < 20 * PS, scale


def test_sources():
    years = ["1901", "1958", "1965", "2010"]
    time = Time([f"{year}-06-01" for year in years], scale="utc_hist")
    eop = tx.earth_orientation(time)
    assert eop.source["ut1_utc"].tolist() == ["modelled", *["measured"] * 3]
    assert eop.source["xp"].tolist() == ["assumed", "assumed", "measured", "measured"]
    assert eop.source["dx"].tolist() == ["assumed"] * 3 + ["measured"]
    assert not eop.xp[:2].value.any()
    assert np.abs(eop.ut1_utc[:2]).max() < 20 * u.ps


def test_masked_and_empty_times():
    time = Time(["2200-01-01", "2010-01-01"], scale="tt")
    time[0] = np.ma.masked
    eop = tx.earth_orientation(time)
    assert eop.xp.mask.tolist() == eop.source["xp"].mask.tolist() == [True, False]
    assert tx.earth_orientation(time.unmasked[:0]).lod.shape == (0,)


CALLS = {
    "earth_orientation": tx.earth_orientation,
    "delta_t": tx.delta_t,
    "dut1": tx.dut1,
    "ut0": lambda t: t.ut0,
    "from ut2": lambda t: Time(t.jd, format="jd", scale="ut2").tdb,
    "ut0_minus_ut1": tx.ut0_minus_ut1,
    "matrix": tx.itrs_to_gcrs_matrix,
    "frame": lambda t: state(tx.TIRS, t, [7e6, 0, 0], [0, 1, 0]).transform_to(
        GCRS(obstime=t)
    ),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_one_warning_past_the_end_of_the_table(call):
    time = Time(["2010-01-01", "2080-01-02", "2090-01-02"], scale="gpst", location=SITE)
    pattern = "2080-01-0. to 2090-01-0.: past the end.*assumed.*astropy-iers-data"
    with pytest.warns(tx.EarthOrientationWarning, match=pattern) as caught:
        call(time)
    assert [warning.filename for warning in caught] == [__file__]


def test_old_predictions_warn_and_fresh_ones_do_not(monkeypatch):
    time = Time([59000.0, 59110.0], format="mjd")
    with iers.earth_orientation_table.set(with_predictions(59100)):
        with pytest.warns(
            tx.EarthOrientationWarning, match="^2020-09-18: .*2020-09-08"
        ):
            eop = tx.earth_orientation(time)
        assert eop.source["yp"].tolist() == ["measured", "predicted"]
        tx.earth_orientation(time[0])
        monkeypatch.setattr(Time, "now", lambda: Time(59125, format="mjd"))
        assert np.all(tx.earth_orientation(time).ut1_utc == eop.ut1_utc)


def test_frames_before_1962_say_that_polar_motion_is_zero():
    time = Time("1901-01-01", scale="utc_hist")
    with pytest.warns(tx.EarthOrientationWarning, match="1901-01-01|1900-12-31.*zero"):
        tirs = state(ITRS, time, [0, 0, 6e6]).transform_to(tx.TIRS(obstime=time))
    assert tirs.cartesian.xyz.value.tolist() == [0, 0, 6e6]


def test_a_table_that_is_set_or_edited_is_followed():
    time = Time("2010-06-01")
    before = tx.earth_orientation(time).ut1_utc
    table = table_for(55000, 56000)
    table["UT1_UTC"] += 1 * u.ms
    with iers.earth_orientation_table.set(table):
        assert abs(tx.earth_orientation(time).ut1_utc - before - 1 * u.ms) < 1 * u.ns
        table["UT1_UTC"][300:400] += 1 * u.ms
        assert abs(tx.earth_orientation(time).ut1_utc - before - 2 * u.ms) < 1 * u.ns
        assert tx.earth_orientation(Time("1965-06-01")).source["xp"] == "measured"
    assert tx.earth_orientation(time).ut1_utc == before


def test_a_leap_second_that_the_table_lacks_leaves_ut1_smooth(request):
    time = Time("2026-07-02", scale="tai")
    with warnings.catch_warnings(action="ignore", category=tx.EarthOrientationWarning):
        before = tx.earth_orientation(time).ut1_utc, time.copy().ut2
        request.getfixturevalue("negative_leap_second")
        after = tx.earth_orientation(time).ut1_utc, time.copy().ut2
    assert (after[0] - before[0]).value == pytest.approx(-1, abs=1e-7)
    assert worst(after[1], before[1]) < 1e-7


@pytest.mark.parametrize("text", ["2010-01-01", "1965-06-01", "2016-12-31 23:59:60.5"])
def test_a_users_ut1_minus_utc_is_honoured(text, each_model):
    time = Time(text)
    time.delta_ut1_utc = -0.3
    assert tx.earth_orientation(time).ut1_utc.value == pytest.approx(-0.3, abs=1e-12)
    assert tx.earth_orientation(time).source["ut1_utc"] == "assumed"
    assert worst(time.ut2.ut1, time.ut1) < 20 * PS
    assert worst(time.ut2.utc, time) < 20 * PS


def test_astropys_cached_ut1_minus_utc_is_not_taken_for_the_users():
    time = Time("1965-06-01")
    assert time.delta_ut1_utc > 0.8
    assert worst(time.ut2, Time("1965-06-01").ut2) == 0


def test_dut1():
    time = Time(["1901-01-01", "1965-06-01", "2004-04-06"], scale="utc_hist")
    assert tx.dut1(time).to_value(u.s).tolist() == [0, -0.1, -0.4]


def test_the_full_model_interpolates_by_lagrange():
    rows = table_for(57000, 57003)
    expected = np.dot([-1, 9, 9, -1], rows["dX_2000A"].to_value(u.mas)) / 16
    with tx.eop_model.set("iers2010"):
        found = tx.earth_orientation(Time(57001.5, format="mjd")).dx.to_value(u.mas)
    assert found == pytest.approx(expected, abs=1e-9)
    with pytest.raises(ValueError, match="iers2010"):
        tx.eop_model.set("iers2003")


def subdaily(mjd, effect):
    days = np.array([mjd - 51544.5])
    angle = universal.rotation_angle(np.array([2451545.0]), days)
    sample = tides.subdaily_sampler(days, ("ut1", "xp", "yp"), (effect,))
    return sample(days, angle, True)[..., 0] / [1e-6, MICROARCSEC, MICROARCSEC]


def test_tides_and_libration_against_the_iers_software():
    cases = json.loads(reference("iers2010_test_cases.json"))
    # The published tables are a shortened form of ORTHO_EOP's model.
    case = cases["ORTHO_EOP"]
    ut1, *pole = subdaily(case["mjd"], "ocean")[0]
    assert pole == pytest.approx([case["dx_uas"], case["dy_uas"]], abs=0.45)
    assert ut1 == pytest.approx(case["dUT1_us"], abs=0.035)
    case = cases["PMSDNUT2"]
    pole = subdaily(case["mjd"], "libration")[0, 1:]
    assert pole == pytest.approx([case["dx_uas"], case["dy_uas"]], abs=1e-5)
    for case in cases["UTLIBR"]:
        ut1, rate = subdaily(case["mjd"], "libration")[:, 0]
        assert ut1 == pytest.approx(case["dUT1_us"], abs=1e-6)
        # Their LOD is from amplitudes rounded to 0.1 us, ours from UT1's.
        assert -rate == pytest.approx(case["dLOD_us_per_day"], abs=0.3)


def test_nothing_is_downloaded_even_when_astropy_would():
    run_python("""
        import sys, warnings
        import astropy_timeext as tx
        from astropy.time import Time
        from astropy.utils import iers

        attempts = []
        def refuse(*args, **kwargs):
            attempts.append(args)
            raise OSError
        iers.iers.download_file = refuse
        Time.now = classmethod(lambda cls: cls("2099-01-01", scale="tt"))
        warnings.simplefilter("ignore", tx.EarthOrientationWarning)
        time = Time([2010.0, 2090.0], format="jyear")
        time.ut2.utc, time.mjd_utc_literal, tx.itrs_to_gcrs_matrix(time)
        with tx.override_astropy():
            time.sidereal_time("mean", 0)
        assert iers.conf.auto_download and not attempts
    """)

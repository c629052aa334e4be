"""Clocks near the Earth, against published figures, closed forms and real orbits."""

import pickle
from math import factorial

import erfa
import numpy as np
import orbit_files as files
import pytest
from astropy import coordinates as co
from astropy import units as u
from astropy.coordinates import GCRS, ITRS, EarthLocation
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import legendre
from numpy.testing import assert_allclose
from orbit_files import kepler_orbit, positions_alone
from support import PS, SITE, close, readings_apart, run_python, state, worst

import astropy_timeext as tx
from astropy_timeext import relativity as rel

C, L_G = 299792458.0, 6.969290134e-10
GM, RADIUS, OMEGA = 3.986004418e14, 6378136.6, 7.292115e-5
START = Time("2020-06-25", scale="tt")
POINT_MASS = {"harmonics": {}, "tides": False}
# Semi-major axis, eccentricity and step.
LOW, GPS, E14 = (6.8e6, 0.01, 60), (26561750.0, 0.02, 900), (27977e3, 0.166, 900)


def orbit(seconds, a, e):
    return state(GCRS, START + seconds * u.s, *kepler_orbit(seconds, a, e)[:2])


def kepler_gain(seconds, a, e):
    periodic = -2 * np.sqrt(GM * a) * e * np.sin(kepler_orbit(seconds, a, e)[2]) / C**2
    return (L_G - 1.5 * GM / (a * C**2)) * seconds + periodic


def one_day(step):
    return np.arange(0.0, 86401, step)


def rate_by_hand(time, position, velocity):
    """The default model, by textbook polynomials and astropy's own rotation."""
    fixed = state(GCRS, time, position).transform_to(ITRS(obstime=time))
    x, y, z = fixed.cartesian.xyz.to_value(u.m)
    r = np.linalg.norm(position, axis=0)
    s, q = z / r, RADIUS / r
    # Unnormalised values of EGM2008, with the zero-tide J2.
    shape = (
        1
        - 1.0826359e-3 * q**2 * (3 * s**2 - 1) / 2
        + 2.53241e-6 * q**3 * (5 * s**3 - 3 * s) / 2
        + 1.61990e-6 * q**4 * (35 * s**4 - 30 * s**2 + 3) / 8
        + 3 * (q / r) ** 2 * (1.574615e-6 * (x * x - y * y) - 0.903873e-6 * 2 * x * y)
    )
    potential = GM / r * shape
    earth = co.get_body_barycentric("earth", time)
    for body, gm in ("moon", 4.9028e12), ("sun", 1.327124e20):
        place = (co.get_body_barycentric(body, time) - earth).xyz.to_value(u.m)
        far = np.linalg.norm(place, axis=0)
        cosine = (place * position).sum(axis=0) / (far * r)
        for degree in range(2, 8):
            term = (r / far) ** degree * legendre.Legendre.basis(degree)(cosine)
            potential += gm / far * term
    return L_G - (potential + (velocity**2).sum(axis=0) / 2) / C**2


class TestRate:
    def test_gps_gains_38_575_microseconds_a_day(self):
        rate = rel.clock_rate(orbit(0.0, 26561750.0, 0), **POINT_MASS)
        for result in rate, rel.kepler_rate(26561.75 * u.km):
            assert result.to_value(u.us / u.day) == pytest.approx(38.575, abs=5e-4)
            close(result, 4.4647e-10, 5e-15)

    @pytest.mark.parametrize("elements", [LOW, GPS])
    def test_the_default_model_term_by_term(self, elements):
        seconds = one_day(2000)
        vectors = kepler_orbit(seconds, *elements[:2])[:2]
        expected = rate_by_hand(START + seconds * u.s, *vectors)
        close(rel.clock_rate(orbit(seconds, *elements[:2])), expected, 1e-19)

    def test_each_tide_can_be_switched_off(self):
        coord = orbit(one_day(7200), *GPS[:2])
        none, moon, sun, both = (
            rel.clock_rate(coord, tides=tides)
            for tides in (False, "moon", ["Sun"], True)
        )
        close(moon + sun - none, both.value, 1e-23)
        assert 1e-15 > abs(moon - none).max() > abs(sun - none).max() > 1e-16

    def test_a_fuller_set_of_harmonics(self):
        rng = np.random.default_rng(1)
        tables = np.tril(rng.normal(size=(2, 13, 13))) * 1e-6
        tables[:, :2] = 0
        latitude = np.append(rng.uniform(-1.5, 1.5, 20), np.pi / 2)
        longitude, r = rng.uniform(-3, 3, 21), 6.7e6
        extra = np.zeros(21)
        for n, m in zip(*np.tril_indices(13), strict=True):
            p = legendre.Legendre.basis(n).deriv(m)(np.sin(latitude))
            p *= np.cos(latitude) ** m
            p *= np.sqrt((2 - (m == 0)) * (2 * n + 1) * factorial(n - m))
            waves = tables[:, n, m] @ [np.cos(m * longitude), np.sin(m * longitude)]
            extra += GM / r * (RADIUS / r) ** n * p * waves / factorial(n + m) ** 0.5
        coord = state(ITRS, START, erfa.s2p(longitude, latitude, r).T)
        mapping = {(n, m): tables[:, n, m] for n in range(13) for m in range(n + 1)}
        tables[0, 0, 0] = 1  # as a model's file has it
        sphere = rel.clock_rate(coord, harmonics={})
        for harmonics in tables, mapping:
            close(
                rel.clock_rate(coord, harmonics=harmonics) - sphere,
                -extra / C**2,
                1e-23,
            )

    def test_an_earth_fixed_position_is_at_rest(self):
        r = 42164e3
        expected = L_G - (GM / r + (OMEGA * r) ** 2 / 2) / C**2
        for frame in ITRS, tx.TIRS:
            rate = rel.clock_rate(state(frame, START, [0, r, 0]), **POINT_MASS)
            close(rate, expected, 2e-17)  # the spin and the pole vary

    @pytest.mark.parametrize(
        "name",
        [
            *("itrs", "tirs", "cirs_p03", "cirs", "teme", "tete", "gcrs"),
            *("precessedgeocentric", "geocentricmeanecliptic"),
        ],
    )
    def test_any_earth_centred_frame(self, name):
        coord = orbit(np.array([500.0, 3000.0]), *LOW[:2])
        other = co.SkyCoord(coord).transform_to(name)
        # Astropy's velocities are finite differences, good to a few mm/s.
        close(rel.clock_rate(other), rel.clock_rate(coord).value, 3e-16)

    def test_spherical_coordinates_and_other_units(self):
        coord = orbit(np.array([500.0, 3000.0]), *LOW[:2])
        data = coord.represent_as("spherical", "sphericalcoslat", in_frame_units=True)
        other = GCRS(data, obstime=coord.obstime.utc)
        close(rel.clock_rate(other), rel.clock_rate(coord).value, 1e-23)

    def test_against_tcg(self):
        rate = rel.clock_rate(orbit(0.0, 7e6, 0), scale="tcg", **POINT_MASS)
        close(rate, -1.5 * GM / (7e6 * C**2), 1e-18)


class TestGround:
    def test_a_clock_on_the_geoid_keeps_tt(self):
        places = EarthLocation.from_geodetic([0, 80, 150], [0, 5, -89], [17, -100, 60])
        close(rel.clock_rate(places, height_above_geoid=0 * u.m), 0, 1e-30)

    def test_height_is_worth_g_h(self):
        # Normal gravity of WGS 84, and the free-air gradient.
        places = EarthLocation.from_geodetic(0, [0, 45, 90])
        gravity = np.array([9.7803253, 9.8061978, 9.8321849]) - 3.086e-6 * 500
        rate = rel.clock_rate(places, height_above_geoid=1 * u.km)
        close(rate, gravity * 1000 / C**2, 1e-19)

    def test_the_tokyo_skytree(self):
        # Takamoto et al. (2020), Nature Photonics 14, 411: 21.18 Hz over 452.6 m.
        tower = EarthLocation.from_geodetic(139.81, 35.71)
        low, high = rel.clock_rate(tower, height_above_geoid=[3.6, 456.2] * u.m)
        assert (high - low).value * 429.228e12 == pytest.approx(21.18, abs=0.01)

    def test_an_ellipsoidal_height_costs_under_1e_14(self):
        grid = np.meshgrid(np.arange(0, 360, 15), np.arange(-90, 91, 15))
        close(rel.clock_rate(EarthLocation.from_geodetic(*grid)), 0, 1e-14)

    def test_the_tides_on_the_ground(self):
        time = START + np.arange(0, 400, 0.37) * u.day
        tides = abs(
            rel.clock_rate(SITE, time) - rel.clock_rate(SITE, time, tides=False)
        )
        assert 4e-17 < tides.max() < 7e-17

    def test_two_samples_do_for_a_clock_at_rest(self):
        options = {"height_above_geoid": 500 * u.m, "tides": False}
        gain = rel.proper_time(SITE, START + [0, 365] * u.day, **options)
        rate = rel.clock_rate(SITE, **options).value
        close(gain, [0, rate * 365 * 86400], 1e-18)

    @pytest.mark.parametrize("east", [1, -1])
    def test_round_the_equator(self, east):
        route = EarthLocation.from_geodetic(east * np.linspace(0, 360, 97), 0)
        trip = rel.carried_clock(route, START + np.linspace(0, 2, 97) * u.day)
        assert trip.sagnac[-1].to_value(u.ns) == pytest.approx(-207.4 * east, abs=0.05)
        close(trip.sagnac[-1], -east * 2 * OMEGA * np.pi * 6378137**2 / C**2, 1e-15)
        close(trip.speed[-1], -((2 * np.pi * 6378137 / C) ** 2) / 2 / 172800, 1e-15)
        close(trip.height, 0, 1e-18)

    def test_a_flight_in_earth_fixed_and_inertial_axes(self):
        x = np.linspace(0, 1, 200)
        height = 11e3 * np.sin(np.pi * x) ** 2
        route = EarthLocation.from_geodetic(-70 + 80 * x, 40 + 30 * x * (1 - x), height)
        time = START + 8 * x * u.hour
        trip = rel.carried_clock(route, time)
        assert trip.height[-1] > 0 > trip.speed[-1] > trip.sagnac[-1]
        # The potential of the WGS 84 ellipsoid, whose geoid is the ellipsoid itself.
        normal = {(2, 0): (-4.84166774985e-4, 0), (4, 0): (7.90303733511e-7, 0)}
        normal[6, 0] = -1.68724961151e-9, 0
        inertial = route.get_itrs(time).transform_to(GCRS(obstime=time))
        gain = rel.proper_time(inertial, harmonics=normal, tides=False)
        close(trip.total, gain.value, 3 * PS)
        level = rel.carried_clock(route, time, height_above_geoid=0 * u.m)
        close(level.total, (trip.speed + trip.sagnac).value, 1e-20)


class TestKepler:
    @given(st.floats(0, 0.999999), st.floats(-20, 20))
    def test_either_anomaly(self, e, anomaly):
        expected = -2 * np.sqrt(GM * 3e7) * e * np.sin(anomaly) / C**2
        mean = (anomaly - e * np.sin(anomaly)) * u.rad
        close(rel.eccentricity_term(3e7 * u.m, e, anomaly * u.rad), expected, 1e-20)
        close(rel.eccentricity_term(3e7 * u.m, e, mean_anomaly=mean), expected, 1e-13)

    def test_the_constant_of_the_gps_interface_specification(self):
        term = rel.eccentricity_term(26560 * u.km, 0.01, 90 * u.deg)
        close(term, -4.442807633e-10 * 0.01 * 26560e3**0.5, 1e-14)

    def test_from_a_state_in_any_axes(self):
        seconds, (a, e, _) = one_day(7200), E14
        expected = rel.eccentricity_term(
            a * u.m, e, kepler_orbit(seconds, a, e)[2] * u.rad
        )
        coord = orbit(seconds, a, e)
        for form in coord, coord.data, co.SkyCoord(coord).tirs:
            close(rel.eccentricity_term_from_state(form), expected.value, 1e-18)


class TestProperTime:
    @pytest.mark.parametrize("elements", [LOW, GPS, E14])
    @pytest.mark.parametrize("form", [lambda coord: coord, positions_alone])
    @pytest.mark.parametrize("jitter", [0, 0.3])
    def test_a_day_of_kepler_motion(self, elements, form, jitter):
        a, e, step = elements
        seconds = one_day(step)
        seconds[1:] += np.random.default_rng(2).uniform(-1, 1, len(seconds) - 1) * (
            jitter * step
        )
        gain = rel.proper_time(form(orbit(seconds, a, e)), **POINT_MASS)
        close(gain, kepler_gain(seconds, a, e), 2 * PS)

    @pytest.mark.parametrize("elements", [LOW, GPS])
    def test_the_full_model_against_gauss_quadrature(self, elements):
        a, e, step = elements
        points, weights = legendre.leggauss(8)
        seconds = ((np.arange(48)[:, None] + (points + 1) / 2) * 1800).ravel()
        rates = rate_by_hand(START + seconds * u.s, *kepler_orbit(seconds, a, e)[:2])
        expected = np.cumsum(rates.reshape(48, 8) @ weights) * 900
        coord = orbit(one_day(step), a, e)
        fixed = positions_alone(coord).transform_to(ITRS(obstime=coord.obstime))
        for form in coord, fixed:
            close(rel.proper_time(form)[:: 1800 // step][1:], expected, PS)

    @given(
        st.sampled_from([LOW, GPS, E14, (26.6e6, 0.72, 120)]),
        st.floats(0.3, 10),
        st.floats(1, 30),
        st.integers(0, 38),
        st.booleans(),
    )
    def test_right_or_warned(self, elements, stretch, gap, place, velocities):
        a, e, step = elements
        steps = np.full(39, step * stretch)
        steps[place] *= gap
        seconds = np.append(0, np.cumsum(steps))
        coord = orbit(seconds, a, e)
        coord = coord if velocities else positions_alone(coord)
        try:
            gain = rel.proper_time(coord, **POINT_MASS)
        except (rel.AccuracyWarning, ValueError) as complaint:
            message = str(complaint)
        else:
            close(gain, kepler_gain(seconds, a, e), 1e-10 * max(1, seconds[-1] / 86400))
            return
        assert "gap" in message

    def test_many_samples_lose_nothing_to_rounding(self):
        seconds = np.arange(50000) * 600.0
        angle = seconds * np.sqrt(GM / 26e6**3)
        unit = np.array([np.cos(angle), np.sin(angle), 0 * angle])
        coord = state(GCRS, START + seconds * u.s, 26e6 * unit)
        gain = rel.proper_time(coord, **POINT_MASS)
        close(gain, (L_G - 1.5 * GM / (26e6 * C**2)) * seconds, 0.1 * PS)

    def test_across_a_leap_second(self):
        seconds = one_day(900)
        time = (Time("2016-12-31 12:00", scale="tt") + seconds * u.s).utc
        coord = state(GCRS, time, kepler_orbit(seconds, *GPS[:2])[0])
        close(rel.proper_time(coord, **POINT_MASS), kepler_gain(seconds, *GPS[:2]), PS)

    def test_against_tcg(self):
        seconds = one_day(900)
        gain = rel.proper_time(orbit(seconds, *GPS[:2]), scale="tcg", **POINT_MASS)
        expected = kepler_gain(seconds, *GPS[:2]) - L_G / (1 - L_G) * seconds
        close(gain, expected, 5 * PS)  # what a two-part date resolves

    @pytest.mark.parametrize("axis", [0, 1])
    @pytest.mark.parametrize("velocities", [True, False])
    def test_several_trajectories(self, axis, velocities):
        seconds = one_day(900)
        vectors = [
            kepler_orbit(seconds, a, e)[: 1 + velocities] for a, e, _ in (GPS, E14)
        ]
        time = np.expand_dims(START + seconds * u.s, axis)
        coord = state(GCRS, time, *np.stack(vectors, axis=axis + 2))
        expected = np.stack(
            [kepler_gain(seconds, a, e) for a, e, _ in (GPS, E14)], axis
        )
        close(rel.proper_time(coord, **POINT_MASS), expected, 2 * PS)


class TestRealOrbits:
    @pytest.mark.parametrize("satellite", ["E14", "E18"])
    def test_galileo_against_its_broadcast_elements(self, satellite):
        coord = files.sp3(files.GNSS)[satellite]
        sent = files.galileo_elements(files.BROADCAST, satellite)
        ages = (coord.obstime.tt[:, None] - sent["epoch"].tt).sec
        nearest = np.abs(ages).argmin(axis=1)
        age = ages[np.arange(len(ages)), nearest]
        a, e, m0, delta_n = (sent[key][nearest] for key in ("a", "e", "m0", "delta_n"))
        mean = m0 + (np.sqrt(GM / a**3) + delta_n) * age
        term = rel.eccentricity_term(a * u.m, e, mean_anomaly=mean * u.rad).value
        assert np.abs(term).max() == pytest.approx(392e-9, abs=1e-9)

        # The broadcast clock has its own offset and rate, so a line is free.
        seconds = (coord.obstime - coord.obstime[0]).sec
        rest = rel.proper_time(coord).value - term
        line = np.polyfit(seconds, rest, 1)
        residual = rest - np.polyval(line, seconds)
        assert residual.std() < 0.05e-9
        assert np.abs(residual).max() < 0.11e-9
        close(rel.kepler_rate(a.mean() * u.m), line[0], 2e-15)

    def test_no_navigation_satellite_is_too_sparse(self):
        orbits = files.sp3(files.GNSS)
        xyz = np.stack([coord.cartesian.xyz.si.value for coord in orbits.values()], 1)
        time = orbits["G01"].obstime
        rates = (
            rel.proper_time(state(ITRS, time, xyz))[:, -1] / (time[-1] - time[0]).sec
        )
        gps = [name.startswith("G") for name in orbits]
        close(rates[gps], 4.4647e-10, 1.5e-12)  # the eccentricity term is in it

    def test_sentinel_3a_from_positions_and_from_fewer_samples(self):
        (coord,) = files.sp3(files.SENTINEL).values()
        coord = coord[:1441]
        gain = rel.proper_time(coord).value
        close(rel.proper_time(positions_alone(coord)), gain, 0.01 * PS)
        close(rel.proper_time(positions_alone(coord[::4])), gain[::4], PS)
        # Simpson's rule is a fair witness for so smooth a rate.
        rates = rel.clock_rate(coord).value
        simpson = np.cumsum(rates[:-2:2] + 4 * rates[1::2] + rates[2::2]) * 20
        assert_allclose(gain[2::2], simpson, rtol=0, atol=0.1 * PS)


@pytest.fixture(scope="module")
def onboard():
    return rel.ProperTimeScale("onboard", orbit(one_day(900), *E14[:2]), **POINT_MASS)


class TestScale:
    def test_between_the_samples(self, onboard, register):
        register(onboard)
        seconds = np.linspace(0, 86400, 1001)
        time = START + seconds * u.s
        gain = readings_apart(time.onboard, time)
        assert_allclose(gain, kepler_gain(seconds, *E14[:2]), rtol=0, atol=10 * PS)

    def test_it_inverts_and_never_runs_backwards(self, onboard, register):
        register(onboard)

        @given(st.lists(st.floats(0, 86400), min_size=1, max_size=5))
        def check(seconds):
            time = (START + np.sort(seconds) * u.s).utc
            reading = time.onboard
            assert worst(reading.utc, time) < 20 * PS
            assert np.all(readings_apart(reading[1:], reading[:-1]) >= 0)

        check()

    def test_outside_the_trajectory(self, onboard, register):
        register(onboard)
        with pytest.raises(ValueError, match=r"index 1 is outside .* 2020-06-26 00:00"):
            (START + [1, 25] * u.hour).onboard  # noqa: B018
        with pytest.raises(ValueError, match="outside the trajectory"):
            Time("2020-06-24 23:59:59.999", scale="onboard").tt  # noqa: B018

    def test_masked_and_empty_times(self, onboard, register):
        register(onboard)
        time = START + [1, 100] * u.hour
        time[1] = np.ma.masked
        assert time.onboard.mask.tolist() == [False, True]
        assert time[:0].onboard.tt.shape == (0,)

    def test_it_can_start_from_another_scale(self, register):
        register(
            rel.ProperTimeScale("onboard", orbit(one_day(900), 3e7, 0), scale="tcg")
        )
        assert worst(START.onboard, START.tcg) < 20 * PS

    def test_a_real_clock_on_top(self, onboard, register):
        register(onboard)
        register(tx.PolynomialScale("maser", "onboard", START, [1 * u.ms]))
        noon = START + 12 * u.hour
        expected = 1e-3 + kepler_gain(43200.0, *E14[:2])
        assert readings_apart(noon.maser, noon) == pytest.approx(expected, abs=20 * PS)

    def test_a_pickled_time_takes_its_scale_along(self, onboard, register, tmp_path):
        register(onboard)
        reading = (START + 5 * u.hour).onboard
        assert pickle.loads(pickle.dumps(reading)) == reading
        (path := tmp_path / "time.pickle").write_bytes(pickle.dumps(reading))
        code = """
            import pickle, sys
            with open(sys.argv[1], "rb") as file:
                time = pickle.load(file).tt
            time.precision = 9
            print(time.iso)
        """
        assert run_python(code, path).strip() == "2020-06-25 05:00:00.000000000"

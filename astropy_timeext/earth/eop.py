"""One continuous record of the Earth's orientation, for any date in TAI."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..exceptions import date_of, report
from . import delta_t, tides
from .arrays import Array, blockwise
from .dates import DAY, JD, MJD_ZERO, TT_MINUS_TAI, remove_offset, since_j2000, to_mjd
from .record import QUANTITIES, Record
from .universal import rotation_angle

UT1, POLE, OFFSETS, EVERYTHING = slice(0, 1), slice(1, 3), slice(3, 5), slice(0, 5)

_TT = TT_MINUS_TAI / DAY
_STALE_DAYS = 30
# The USNO's last Delta T is 5 ms from the first of the IERS; this many days
# before the table take up the difference.
_JOIN_DAYS = 184
_UPDATE = (
    "To update, run 'pip install -U astropy-iers-data', or give a newer table to "
    "astropy.utils.iers.earth_orientation_table.set."
)


@dataclass(frozen=True)
class Eop:
    """The IERS table, how it is interpolated, and what continues it."""

    record: Record
    iers2010: bool
    delta_t_model: delta_t.Model | None
    today: Callable[[], float]

    def __call__(
        self, jd1: Array, jd2: Array, which: slice, rates: bool = False
    ) -> Array:
        """Return the `QUANTITIES` in ``which``, indexed as by a `Series`."""
        sample = self.sampler(jd1, jd2, which)
        count = len(QUANTITIES[which])
        rows = (1 + rates) * count
        result = blockwise(
            lambda a, b: sample(a, b, rates).reshape(rows, -1), jd1, jd2, outputs=rows
        )
        return result.reshape(1 + rates, count, *result.shape[1:])

    def ut1_to_tai(self, jd1: Array, jd2: Array) -> JD:
        """Convert UT1 to TAI."""
        recent = np.all(np.abs(jd1 - 2451545) < 73000)
        return remove_offset(
            lambda a, b: self(a, b, UT1)[0, 0], jd1, jd2, 1e-7 if recent else 1e-4
        )

    def sampler(
        self, jd1: Array, jd2: Array, which: slice
    ) -> Callable[[Array, Array, bool], Array]:
        """Return a function that evaluates blocks taken from these dates."""
        tidal = tuple(q for q in QUANTITIES[which] if q in ("ut1", "xp", "yp"))
        subdaily = None
        if self.iers2010 and tidal:
            subdaily = tides.subdaily_sampler(since_j2000(jd1, jd2) + _TT, tidal)
        first, last = self.record.nodes[[0, -1]]

        def sample(jd1: Array, jd2: Array, rates: bool) -> Array:
            mjd = to_mjd(jd1, jd2)
            # The tides need UT1, so it is always looked up with them.
            rows = slice(0, which.stop) if subdaily else which
            result = self.record.interpolate(mjd, rows, self.iers2010, rates)
            earliest = mjd.min()
            if earliest < first or mjd.max() >= last:
                self._continue(result, mjd, rows)
            if subdaily:
                angle = rotation_angle(jd1, jd2 + result[0, 0] / DAY)
                terms = subdaily(since_j2000(jd1, jd2) + _TT, angle, rates)
                if earliest < first:
                    terms *= self._presence(mjd)
                result = result[:, which]
                result[:, : len(tidal)] += terms
            return result

        return sample

    def _presence(self, mjd: Array) -> Array:
        """Rise from 0 to 1 over the day before the table, so that nothing jumps."""
        return np.clip(mjd - self.record.nodes[0] + 1, 0, 1)

    def _continue(self, result: Array, mjd: Array, which: slice) -> None:
        """Replace the held end values, in place, outside the table."""
        before, after = mjd < self.record.nodes[0], mjd >= self.record.nodes[-1]
        presence = self._presence(mjd[before])
        result[1:, :, before] = result[0][:, before] * (presence > 0)
        result[0][:, before] = result[0][:, before] * presence + 0.0  # no -0.0
        if which.start == 0:
            for outside, model in (before, self._ut1_before), (after, self._ut1_after):
                if outside.any():
                    dates = mjd[outside]
                    result[0, 0, outside] = model(dates)
                    if len(result) > 1:
                        change = model(dates + 0.005) - model(dates - 0.005)
                        result[1, 0, outside] = change / 0.01

    def _ut1_before(self, mjd: Array) -> Array:
        start = self.record.nodes[:1]
        dates = np.concatenate([start, mjd])
        ut1 = TT_MINUS_TAI - delta_t.past(dates + _TT, self.delta_t_model)
        weight = np.maximum(1 - (start - mjd) / _JOIN_DAYS, 0)
        return ut1[1:] + (self.record.values[0, 0] - ut1[0]) * weight

    def _ut1_after(self, mjd: Array) -> Array:
        nodes, ut1 = self.record.nodes, self.record.values[0]
        # The slope over a whole year is free of the seasons.
        slope = (np.interp(nodes[-1] - 365, nodes, ut1) - ut1[-1]) / 365
        return TT_MINUS_TAI - delta_t.future(
            mjd + _TT,
            self.delta_t_model,
            nodes[-1] + _TT,
            TT_MINUS_TAI - ut1[-1],
            slope,
        )

    def check(self, jd1: Array, jd2: Array, pole: bool) -> None:
        """Warn where UT1, and polar motion if ``pole``, are assumed or out of date."""
        if not np.size(jd1):
            return
        record = self.record
        first, last = record.nodes[[0, -1]]
        predicted = record.rows.predicted[0]
        safe = min(last, predicted - 1, record.unknown_leap)
        low, high = np.min(jd1) - MJD_ZERO - 0.5, np.max(jd1) - MJD_ZERO + 0.5
        if high < safe and (low > first or not pole):
            return
        mjd = np.ravel(to_mjd(jd1, jd2))

        def flag(dates: Array, reason: str) -> None:
            if dates.size:
                report(reason, dates.min(), dates.max())

        if pole:
            flag(
                mjd[mjd < first - 1e-9],
                f"polar motion is not tabulated before {date_of(first)} and is taken "
                "as zero, which can be wrong by 0.4 arcsec (12 m on the ground).",
            )
        beyond = mjd > last + 1e-9
        flag(
            mjd[beyond],
            f"past the end of the Earth orientation table ({date_of(last)}). UT1 is "
            "extrapolated with the Delta T model, polar motion is assumed to keep its "
            f"last value, and no new leap second is assumed. {_UPDATE}",
        )
        forecast = mjd[~beyond & (record.rows.mjd[record.row(mjd)] >= predicted)]
        if forecast.size and self.today() - predicted > _STALE_DAYS:
            flag(
                forecast,
                f"the Earth orientation predictions made on {date_of(predicted)} are "
                f"over {_STALE_DAYS} days old and are assumed to hold. {_UPDATE}",
            )
        if np.isfinite(record.unknown_leap):
            flag(
                mjd[mjd >= record.unknown_leap],
                "the Earth orientation table has a leap second before "
                f"{date_of(record.unknown_leap)} that ERFA lacks, so UTC is a second "
                "out. Call astropy.time.update_leap_seconds().",
            )

    def sources(self, jd1: Array, jd2: Array) -> list[NDArray[Any]]:
        """Say, for each of the `QUANTITIES`, where its values come from."""
        mjd = to_mjd(jd1, jd2)
        rows, row = self.record.rows, self.record.row(mjd)
        before = mjd < self.record.nodes[0] - 1e-9
        after = mjd > self.record.nodes[-1] + 1e-9
        # The IERS fills in zeros for the years before it measured dX and dY.
        no_offsets = ~self.record.values[OFFSETS][:, row].any(axis=0)
        assumed = after, *[before | after] * 2, *[before | after | no_offsets] * 2
        modelled = mjd < delta_t.first_measured_mjd()
        return [
            np.select(
                [guess, modelled, rows.mjd[row] >= predicted],
                list(np.array(["assumed", "modelled", "predicted"])),
                "measured",
            )
            for guess, predicted in zip(assumed, rows.predicted, strict=True)
        ]

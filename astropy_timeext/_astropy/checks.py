"""What this package expects of astropy's internals."""

import inspect
from importlib import import_module
from operator import attrgetter

import astropy

# For each module, the names used, with the leading parameters of those wrapped.
_EXPECTED = {
    "astropy.time.core": {
        "TIME_SCALES": "",
        "TIME_TYPES": "",
        "TIME_DELTA_SCALES": "",
        "TIME_DELTA_TYPES": "",
        "SCALE_OFFSETS": "",
        "TimeInfoBase.get_sortable_arrays": "self",
        "TimeInfo._represent_as_dict": "self",
        "TimeInfo._construct_from_dict": "self map",
        "Time._set_scale": "self scale",
        "Time._init_from_vals": "self val val2 format",
        "Time._get_delta_ut1_utc": "self jd1 jd2",
        "Time._set_delta_ut1_utc": "self val",
        "Time._sid_time_or_earth_rot_ang": "self",
    },
    "astropy.time.formats": {
        "erfa.dtf2d": "",
        "TIME_SCALES": "",
        "TIME_DELTA_SCALES": "",
        "TimeFormat._default_scale": "",
        "TimeFormat._check_val_type": "self val1 val2",
        "TimeFormat._fill_masked_values": "val val2 mask in_subfmt",
        "TimeDecimalYear.set_jds": "self val1 val2",
        "TimeISO.parse_string": "self timestr subfmts",
    },
    "astropy.io.fits.fitstime": {"time_to_fits": "table", "fits_to_time": "hdr table"},
    "astropy.table.serialize": {"__construct_mixin_classes": ""},
    "astropy.utils.iers": {"earth_orientation_table._value": ""},
    "astropy.coordinates": {"frame_transform_graph._graph": ""},
    "astropy.coordinates.builtin_frames.utils": {"get_polar_motion": "time"},
}


def check_astropy() -> None:
    """Raise `ImportError`, naming the difference, if astropy is not as expected."""
    for module, names in _EXPECTED.items():
        for name, parameters in names.items():
            expected = parameters.split()
            try:
                found = attrgetter(name)(import_module(module))
            except (ImportError, AttributeError):
                problem = "is missing"
            else:
                actual = list(inspect.signature(found).parameters) if expected else []
                if actual[: len(expected)] == expected:
                    continue
                problem = f"takes {actual}"
            raise ImportError(
                f"astropy_timeext cannot extend astropy {astropy.__version__}: "
                f"{module}.{name} {problem}. Update astropy_timeext, or install an "
                "earlier astropy."
            )

"""Time on the Moon, on Mars and on the other bodies of the solar system.

Importing this package registers the scales ``tcl``, ``tl``, ``tcm`` and ``tm``. Its
public names are in `astropy_timeext.relativity`.
"""

from . import builtin  # noqa: F401  (registers the scales)

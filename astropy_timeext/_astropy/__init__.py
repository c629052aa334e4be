"""The only code that touches astropy's private names.

They are checked before anything is changed, so an astropy that has moved them
gives an `ImportError` and is left as it was.
"""

from .checks import check_astropy

check_astropy()

"""Run astropy's own tests of what this package extends, with the package imported."""

import subprocess
import sys
import tempfile

SUITES = (
    "astropy.time",
    "astropy.io.fits.tests.test_fitstime",
    "astropy.coordinates.tests.test_intermediate_transformations",
)


def main() -> int:
    """Run them from an empty folder, away from this project's pytest settings."""
    command = [sys.executable, "-m", "pytest", "-q", "-p", "astropy_timeext"]
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.call([*command, "--pyargs", *SUITES], cwd=folder)


if __name__ == "__main__":
    sys.exit(main())

"""Build the sdist and the wheel, check what they hold, and run the installed wheel."""

import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GENERATED = ("PKG-INFO", "astropy_timeext.egg-info/", "astropy_timeext-")
# Uses each of the data files.
TRIAL = "1901-01-01", "--eop-model", "iers2010"


def run(*command: str | Path, cwd: str | Path = ROOT) -> str:
    """Return the output of a command that has to succeed."""
    return subprocess.check_output(command, cwd=cwd, text=True)


def compare(archive: Path, names: list[str], expected: set[str]) -> None:
    """Exit with a message unless an archive holds just the expected files."""
    found = {name for name in names if not name.startswith(GENERATED)}
    if found != expected:
        stray, missing = sorted(found - expected), sorted(expected - found)
        sys.exit(f"{archive.name}: stray {stray}, missing {missing}")
    print(f"{archive.name}: {len(found)} files, {archive.stat().st_size:,} bytes")


def main() -> None:
    """Hold both archives against the files that git tracks."""
    tracked = {name for name in run("git", "ls-files").splitlines() if name[0] != "."}
    with tempfile.TemporaryDirectory() as folder:
        run(sys.executable, "-m", "build", "--outdir", folder)
        (sdist,), (wheel,) = (Path(folder).glob(end) for end in ("*.tar.gz", "*.whl"))
        with tarfile.open(sdist) as tar:
            names = [item.name.partition("/")[2] for item in tar if item.isfile()]
        compare(sdist, names, tracked)
        with zipfile.ZipFile(wheel) as archive:
            package = {name for name in tracked if name.startswith("astropy_timeext/")}
            compare(wheel, archive.namelist(), package)

        run(sys.executable, "-m", "pip", "install", "--force-reinstall", wheel)
        print(run(Path(sys.executable).with_name("timeext"), *TRIAL, cwd=folder))


if __name__ == "__main__":
    main()

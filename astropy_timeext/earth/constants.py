"""Constants of relativistic timekeeping, in SI units."""

C = 299792458.0

# IAU 2000 Resolution B1.9 and IAU 2006 Resolution B3.
L_G = 6.969290134e-10
L_B = 1.550519768e-8
TDB_0 = -6.55e-5
T_0 = 2443144.5, 0.0003725  # when TT, TCG and TCB agree, as a two-part Julian date

# GM of each body with its moons (the Earth and Moon apart), TDB-compatible.
# JPL DE440: Park, Folkner, Williams and Boggs (2021), Astron. J. 161, 105.
GM = {
    "sun": 132712440041.279419e9,
    "mercury": 22031.868551e9,
    "venus": 324858.592e9,
    "earth": 398600.435507e9,
    "moon": 4902.800118e9,
    "mars": 42828.375816e9,
    "jupiter": 126712764.1e9,
    "saturn": 37940584.8418e9,
    "uranus": 5794556.4e9,
    "neptune": 6836527.10058e9,
    "pluto": 975.5e9,
}

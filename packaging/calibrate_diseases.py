"""Set each named disease's emission to what gives its household attack rate, in its own file.

The spread of its serial interval, which follows from its stages, is written there too.
"""

import tomlkit

from sim.resources import resource_path
from sim.scenario.parameters.diseases import diseases
from sim.storage import write_bytes
from sim.worlds.building.household import calibrated_emission, household, reference_home

_RUNS = 100_000
_SEED = {"run.seed": 2020}  # not the one that the checks use

if __name__ == "__main__":
    for name in diseases():
        emission, file = (
            calibrated_emission(name, _RUNS, _SEED),
            resource_path("diseases", f"{name}.toml"),
        )
        document = tomlkit.parse(file.read_text("utf-8"))
        document["values"]["emission"] = emission
        home = household(reference_home(name, {"disease.emission": emission}), _RUNS)
        document["serial_interval_sd"] = round(home.serial_interval_sd, 1)
        write_bytes(file, tomlkit.dumps(document).encode())
        print(name, emission, home)

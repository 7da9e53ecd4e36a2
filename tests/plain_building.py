"""The building's model in plain NumPy, a short step at a time. It shares no code with the engine.

It takes only the spots from there, as the model leaves their exact places open.
"""

import numpy as np
from scipy.linalg import expm

from sim.worlds.building.engine.layout import building_layout

# Emission factor, breathing, and whether a mask stays on.
ACTIVITIES = {
    "sleeping": (1, 0.3, False),
    "quiet": (1, 0.51, True),
    "desk": (1.4, 0.51, True),
    "talking": (2.2, 0.51, True),
    "eating": (2.2, 0.51, False),
    "speaking": (5.7, 0.57, True),
    "light work": (2.8, 1.25, True),
    "singing": (33, 1.25, True),
    "exercise": (6.8, 3.3, True),
}
DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def days_of(text):
    if text == "all":
        return range(7)
    parts = [[DAYS.index(name) for name in part.split("-")] for part in text.split(",")]
    return [day for part in parts for day in range(part[0], part[-1] + 1)]


def entry_at(group, hour):
    """The entry that holds, and for how long it has."""
    since = [
        ((hour - 24 * day - entry.hour) % 168, number)
        for number, entry in enumerate(group.schedule)
        for day in days_of(entry.days)
    ]
    hours, number = min(since)
    return group.schedule[number], hours


def place_of(group, rank, hour):
    entry, hours = entry_at(group, hour)
    turn = int(hours * 60 / entry.round_minutes) if entry.round_minutes else 0
    return entry.places[(rank * len(entry.places) // group.size + turn) % len(entry.places)], entry


def spots_of(scenario):
    layout, names = building_layout(scenario), [e.name for e in (*scenario.rooms, *scenario.zones)]
    stays = zip(layout.timetable.stays, layout.stays["seat"], strict=True)
    return {(s["person"], names[s["place"]]): layout.points[seat] for s, seat in stays if seat >= 0}


def room_at(scenario, x, y):
    """The smallest one around a point; −1 for outdoors."""
    around = [(r.width * r.height, n) for n, r in enumerate(scenario.rooms) if r.contains(x, y)]
    return min(around)[1] if around else -1


def air_matrix(scenario, air_changes=0.0):
    """A in dC/dt = S/V − A·C, and the volumes. The rooms are rectangles, side by side."""
    rooms = scenario.rooms
    volumes = np.array([r.width * r.height * r.ceiling for r in rooms])
    losses = [max(r.air_changes, air_changes) + scenario.disease.air_loss for r in rooms]
    matrix = np.diag(losses + np.array([r.cleaner for r in rooms]) / volumes)
    for door in scenario.doors:
        sides = [n for n, r in enumerate(rooms) if r.contains(door.x, door.y)]
        for one, other in (sides, sides[::-1]) if len(sides) == 2 else ():
            matrix[one, one] += door.airflow / volumes[one]
            matrix[one, other] -= door.airflow / volumes[one]
    for handler in scenario.air_handlers:
        flows = np.array([r.supply if r.air_handler == handler.name else 0.0 for r in rooms])
        mixed = flows / flows.sum() * (1 - handler.outdoor_share) * (1 - handler.filter)
        matrix += (np.diag(flows) - np.outer(flows, mixed)) / volumes[:, None]
    return matrix, volumes


def closeness(scenario, points, rooms, present):
    """The concentration at each person for each quantum an hour from each other."""
    reach = max(scenario.disease.near_range, 0.5)
    gaps = np.linalg.norm(points[:, None] - points[None], axis=2)
    weights = np.maximum(1 / np.maximum(gaps, 0.5) - 1 / reach, 0) / (4 * np.pi * 18)
    weights *= (rooms[:, None] == rooms) * np.where(rooms < 0, 0.1, 1) * np.outer(present, present)
    np.fill_diagonal(weights, 0)
    return weights


def new_cases(scenario, runs, seed, step=0.25):
    """Each run's. It knows no visitors, residents, partitions or policies."""
    random, disease, spots = np.random.default_rng(seed), scenario.disease, spots_of(scenario)
    people = [(group, rank) for group in scenario.groups for rank in range(group.size)]
    shape, size = disease.stage_shape, (runs, len(people))
    latent = 24 * disease.exposed_time * random.gamma(shape, 1 / shape, size)
    length = 24 * disease.infectious_time * random.gamma(shape, 1 / shape, size)
    emission = disease.emission * 10 ** (disease.emission_spread * random.standard_normal(size))
    goes_home = random.random(size) < (1 - disease.asymptomatic_share) * disease.stay_home_share
    at_large = length * np.where(
        goes_home, disease.presymptomatic_time / disease.infectious_time, 1
    )
    left, begins = random.exponential(size=size), np.full(size, np.inf)
    first = np.arange(runs), random.integers(len(people), size=runs)
    begins[first], left[first] = 168 * random.random(runs), np.inf

    matrix, volumes = air_matrix(scenario)
    kept, inverse = expm(-matrix * step), np.linalg.inv(matrix)
    averaged = inverse @ (np.eye(len(matrix)) - kept) / step
    week = []
    for hour in (np.arange(round(168 / step)) + 0.5) * step:
        places = [place_of(group, rank, hour) for group, rank in people]
        present = np.array([place != "away" for place, _ in places])
        points = np.array([spots.get((n, place), (0, 0)) for n, (place, _) in enumerate(places)])
        rooms = np.array([room_at(scenario, *point) for point in points])
        out, breath, _ = np.array([ACTIVITIES[entry.activity] for _, entry in places]).T * present
        week.append(
            (
                out,
                breath,
                1.0 * (rooms[:, None] == range(len(matrix))),
                closeness(scenario, points, rooms, present),
            )
        )

    air = np.zeros((runs, len(matrix)))
    for number in range(round(24 * scenario.run.duration / step)):
        (out, breath, inside, near), hour = week[number % len(week)], (number + 0.5) * step
        if not breath.any():
            air = air @ kept.T
            continue
        rates = emission * out * ((begins <= hour) & (hour < begins + at_large))
        steady = (rates @ inside / volumes) @ inverse.T
        mean, air = steady + (air - steady) @ averaged.T, steady + (air - steady) @ kept.T
        left -= step * breath * (mean @ inside.T + rates @ near)
        caught = left < 0
        begins[caught], left[caught] = hour + latent[caught], np.inf
    return np.isfinite(begins).sum(axis=1) - 1

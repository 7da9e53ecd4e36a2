"""What an edit loses, in words for the user."""

from collections.abc import Iterator

from sim.scenario.derived import is_building
from sim.scenario.floors import room_at
from sim.scenario.parameter import show_value
from sim.scenario.references.following import Followed
from sim.scenario.references.matching import Matches
from sim.scenario.references.names import references_to
from sim.scenario.sections.measures import Measure


def loss_of_measure_in_words(measure: Measure) -> str:
    return f"The measure “{measure.name}” is removed, as it can no longer do what it did."


def losses_in_words(matches: Matches, found: Followed) -> list[str]:
    return [
        *_left_outdoors(matches),
        *map(loss_of_measure_in_words, found.lost_measures),
        *(
            f"A search no longer varies {show_value(each.key)}, as that is gone."
            for each in found.lost_genes
        ),
    ]


def _left_outdoors(matches: Matches) -> Iterator[str]:
    before, after = matches.before, matches.after
    if before.rooms == after.rooms or not (is_building(before) and is_building(after)):
        return
    for zone, heir in zip(before.zones, matches.heirs("zones"), strict=True):
        if heir is None or room_at(before, zone.middle) is None:
            continue
        new = after.zones[heir]
        if room_at(after, new.middle) is None and references_to(after, "zones", new.name):
            yield f"{new.name} is now outside the rooms, so its people are outdoors."

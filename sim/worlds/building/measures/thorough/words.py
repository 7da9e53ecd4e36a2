"""The sentences on what `thorough` adds."""

from collections.abc import Sequence

from sim.worlds.building.keys.measures import EXAMPLE_PRODUCT, Measure
from sim.worlds.building.measures.figures import percent, range_text
from sim.worlds.building.measures.ranking import Ranking
from sim.worlds.building.measures.thorough.sensitivity import VariedRanking


def cleaners_in_words(cleaners: Ranking) -> str:
    leaders, unit = cleaners.leaders, f"air cleaner of {EXAMPLE_PRODUCT.cleaner:g} m³/h"
    if cleaners.baseline.effect.share is None:
        return "There is nothing to avert."
    if not cleaners.recommended:
        return f"One {unit} clearly helps in none of these rooms."
    averted = range_text([each.effect.share for each in leaders])
    if len(leaders) > 3:
        return (
            f"The runs cannot tell {len(leaders)} rooms apart: one {unit} averts {averted} in each."
        )
    rooms = " or ".join(each.name for each in leaders)
    return f"One {unit} does most in {rooms}: it averts {averted}."


def variants_in_words(
    measures: Sequence[Measure], ranking: Ranking, variants: Sequence[VariedRanking]
) -> str:
    """Whether the leaders stay ahead, of those that keep few away.

    `measures` are in the order of each variant's shares.
    """
    tried = [each for each in variants if each.ranking.baseline.effect.share is not None]
    order = [list(measures).index(o.measures[0]) for o in ranking.outcomes if not o.keeps_away]
    if ranking.baseline.effect.share is None or len(order) < 2 or not tried:
        return ""

    def leader_in(variant: VariedRanking) -> str:
        return measures[max(order, key=lambda place: variant.averted[place] or 0)].name

    def stay_ahead(count: int, variant: VariedRanking) -> bool:
        shares = [percent(variant.averted[place]) for place in order]
        return min(shares[:count]) >= max(shares[count:])

    best, all_of_them = ranking.outcomes[0].name, f"{len(tried)} variants of the doubtful inputs"
    if len(tried) < len(variants):
        all_of_them += " that have any cases"
    if beaten := [each for each in tried if not stay_ahead(1, each)]:
        others = (f"in “{each.name}” it is “{leader_in(each)}”" for each in beaten)
        words = [
            f"“{best}” does most in {len(tried) - len(beaten)} of the {all_of_them}.",
            f"Otherwise another does: {'; '.join(others)}.",
        ]
    else:
        words = [f"No measure does more than “{best}” in any of the {all_of_them}."]
    shares = range_text([each.averted[order[0]] for each in tried])
    words.append(f"Across them, “{best}” averts {shares}.")
    if len(order) > 3:
        holds = sum(stay_ahead(3, each) for each in tried)
        words.append(f"The top three measures stay the top three in {holds} of the {len(tried)}.")
    return " ".join(words)

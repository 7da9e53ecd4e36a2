"""The sentences of the advice. Each goes by the figures as its table shows them."""

from collections.abc import Iterator

from sim.scenario.model import Scenario
from sim.typesetting import listed, quoted
from sim.worlds.building.air_quality.check import AirCheck
from sim.worlds.building.air_quality.words import remedies_in_words
from sim.worlds.building.derived import period_in_words
from sim.worlds.building.measures.figures import (
    count_text,
    days_share_text,
    money_text,
    percent,
    range_text,
    share_text,
)
from sim.worlds.building.measures.outcome import Outcome
from sim.worlds.building.measures.ranking import Ranking
from sim.worlds.building.measures.shopping.best_set import BestSet
from sim.worlds.building.measures.shopping.purchases import purchases_in_words, units_by_room
from sim.worlds.building.results.answer import plausible_in_words
from sim.worlds.building.results.ranges import shown_range

_LITTLE_SHARE, _LITTLE_AVOIDED = 0.1, {"infections": 0.1, "absence": 1}
_NEARLY_AS_GOOD, _WORTH_NAMING, _MANY_UNITS = 0.9, 0.05, 8


def protected_in_words(scenario: Scenario) -> str:
    """Such as "the Residents"; empty for everybody."""
    names = scenario.advice.protect
    return f"the {listed(names, most=3)}" if names else ""


def _counted(count: str, noun: str) -> str:
    return f"{count} {noun}{'' if count == '1' else 's'}"


def baseline_in_words(scenario: Scenario, baseline: Outcome) -> str:
    whom, period, effect = protected_in_words(scenario), period_in_words(scenario), baseline.effect
    if effect.share is None:
        if baseline.goal == "absence":
            what = f"None of {whom} has a day off" if whom else "Nobody has a day off"
        else:
            what = f"None of {whom} catches it here" if whom else "Nobody catches it here"
        return f"{what} in any run, so there is nothing to avert."
    count = count_text(effect.left)
    if baseline.goal == "absence":
        what = f"{whom or 'people'} have about {_counted(count, 'day')} off"
    else:
        what = f"about {count}{whom and f' of {whom}'} catch{'es' if count == '1' else ''} it here"
    doubt = plausible_in_words(shown_range(effect.plausibly_left, None))
    return f"As it is, {what} in {period} on average{doubt and f', and {doubt}'}."


def _if_little(outcome: Outcome, baseline: Outcome) -> Iterator[str]:
    share = outcome.averted_all if outcome.goal == "infections" else outcome.effect.share
    avoided = baseline.effect.left - outcome.effect.left
    if (share or 0) < _LITTLE_SHARE or avoided < _LITTLE_AVOIDED[outcome.goal]:
        yield "Little can be gained here."


def _avoids(outcome: Outcome, baseline: Outcome) -> str:
    """Such as "avoids about 3 cases, or 48 % (35 to 60 %)"."""
    effect, noun = outcome.effect, "day" if outcome.goal == "absence" else "case"
    count, share = count_text(max(baseline.effect.left - effect.left, 0)), share_text(effect.share)
    if effect.shown and len(set(map(percent, effect.shown))) > 1:
        share += f" ({range_text(effect.shown)})"
    return f"avoids about {_counted(count, noun)}, or {share}"


def _prices(scenario: Scenario, outcome: Outcome) -> str:
    """Such as "€700, and then €120 a year"."""
    once, yearly = (
        money_text(each, scenario.advice.currency) for each in (outcome.cost, outcome.cost_a_year)
    )
    if round(outcome.cost_a_year) <= 0:
        return once if outcome.cost else "no money"
    if once == yearly:
        return f"{once}, and as much again each year"
    if not outcome.cost:
        return f"{yearly} a year{' in heat' if outcome.heat_cost == outcome.cost_a_year else ''}"
    return f"{once}, and then {yearly} a year"


def _what_is_left(outcome: Outcome) -> Iterator[str]:
    """Of a share, with those caught outside, and if it starts late."""
    if outcome.goal == "infections" and percent(outcome.averted_all) != percent(outcome.averted):
        share = share_text(outcome.averted_all)
        yield f"Of all their infections, with those caught outside, it averts {share}."
    late = outcome.effect.if_late
    if late is not None and percent(late) != percent(outcome.effect.share):
        left = f"averts {share_text(late)}" if percent(late) > 0 else "comes too late"
        yield f"Begun only at the first known case, it {left}."


def leader_in_words(scenario: Scenario, ranking: Ranking) -> str:
    baseline = ranking.baseline
    if baseline.effect.share is None:
        return ""
    if not ranking.recommended:
        if not baseline.effect.is_telling:
            if baseline.effect.left >= _LITTLE_AVOIDED[baseline.goal]:
                return "There are too few runs to tell the measures apart."
            return "That is too few to tell the measures apart, or to be worth one."
        apart = any(each.effect.is_clear for each in ranking.outcomes)
        return f"None of these measures clearly helps{' and keeps few away' if apart else ''}."
    best = ranking.recommended[0]
    does = "does most" if best in ranking.leaders else "does most of those that clearly help"
    if best in ranking.leaders and (tied := [o for o in ranking.leaders if o is not best]):
        does = f"does as much as {listed([quoted(each.name) for each in tied], most=2)}"
    words = [
        *_if_little(best, baseline),
        f"{quoted(best.name)} {does}: it {_avoids(best, baseline)}, for {_prices(scenario, best)}.",
        *_what_is_left(best),
    ]
    return " ".join(words)


def notes_in_words(scenario: Scenario, ranking: Ranking) -> str:
    """How safe the lead is, what can be had for less, and what was left out."""
    if not ranking.recommended:
        return ""
    best, words = ranking.recommended[0], [*_lead_in_words(ranking)]
    overall = max(ranking.recommended, key=lambda each: each.averted_all or 0)
    gap = (overall.averted_all or 0) - (best.averted_all or 0)
    if (
        best.goal == "infections"
        and scenario.population.community_prevalence
        and gap > _WORTH_NAMING
    ):
        share = share_text(overall.averted_all)
        words.append(f"{quoted(overall.name)} averts more of all their infections: {share}.")
    half = (best.effect.share or 0) / 2
    fifth = (best.cost + best.cost_a_year) / 5
    cheap = (each for each in ranking.recommended if each.cost + each.cost_a_year < fifth)
    if thrifty := next((each for each in cheap if (each.effect.share or 0) >= half), None):
        share, prices = share_text(thrifty.effect.share), _prices(scenario, thrifty)
        words.append(f"{quoted(thrifty.name)} averts {share}, for {prices}.")
    for each in ranking.outcomes:
        if each.keeps_away and each.effect.is_clear and each.effect.left < best.effect.left:
            share = days_share_text(each.added_days / ranking.planned_days)
            words.append(
                f"{quoted(each.name)} averts more, but keeps people away on {share} of their days."
            )
            break
    return " ".join(words)


def _lead_in_words(ranking: Ranking) -> Iterator[str]:
    if not ranking.leads:
        return
    (name, share), *others = ranking.leads
    rivals = sorted((each for each in others if each[1] >= _WORTH_NAMING), key=lambda n: -n[1])
    rest = "".join(f", and {quoted(other)} for {share_text(own)}" for other, own in rivals[:1])
    own = "all" if share == 1 else share_text(share)
    yield f"{quoted(name)} leads for {own} of the disease's plausible values{rest}."


def set_in_words(outcome: Outcome) -> str:
    """What to buy and what to do."""
    bought = [f"buy {purchases_in_words(outcome.purchases)}"] if outcome.purchases else []
    names = [quoted(each.name) for each in outcome.other_measures]
    return ", and ".join([*bought, *([f"take {listed(names, 60)}"] if names else [])])


def _passing_in_words(
    scenario: Scenario, best: BestSet, after: AirCheck, title: str
) -> Iterator[str]:
    winner, left = best.winner, after.failing
    if not (winner.measures or left):
        yield f"Every room in use meets {title}, so there is nothing to buy."
    if winner.measures:
        rooms = f"all rooms but {listed(left, 3)}" if left else "every room"
        yield f"For {rooms} to meet {title}, {set_in_words(winner)}."
        if winner.effect.is_telling:
            yield f"That {_avoids(winner, best.baseline)}, for {_prices(scenario, winner)}."
            yield from _what_is_left(winner)
        else:
            yield f"That takes {_prices(scenario, winner)}. There are next to no cases to avert."
    for name in left[:2]:
        ways = remedies_in_words(after.rooms[name])
        why = f"Too few units fit into {name}"
        if after.rooms[name].remedies.units:
            why = f"Nothing can be bought for {name} until it has a name"
        yield f"{why}. It needs {ways[0].lower()}{ways[1:]}."
    for name, units in units_by_room(winner.purchases).most_common(1):
        if units > _MANY_UNITS:
            yield f"{units} in one room is a lot: look for larger ones for {name}."


def best_set_in_words(scenario: Scenario, best: BestSet, *, titled: bool = True) -> str:
    """Unless it is `titled`, the sentence before it has named the guideline."""
    winner, baseline = best.winner, best.baseline
    if best.air:
        return " ".join(
            _passing_in_words(
                scenario, best, best.air, best.air.guideline.title if titled else "it"
            )
        )
    within = f"Within {best.budget.in_currency(scenario.advice.currency)}"
    if not winner.measures:
        return f"{within}, no measure clearly helps."
    words = [
        *_if_little(winner, baseline),
        f"{within}, {set_in_words(winner)}.",
        f"That {_avoids(winner, baseline)}, for {_prices(scenario, winner)}.",
        *_what_is_left(winner),
    ]
    return " ".join(words)


def best_set_notes(scenario: Scenario, best: BestSet) -> str:
    winner, fresh, words = best.winner, best.fresh.effect, []
    enough = _NEARLY_AS_GOOD * (winner.effect.share or 0)
    thrifty = next((each for each in best.front if (each.effect.share or 0) >= enough), winner)
    if thrifty.cost < winner.cost / 2:
        share, prices = share_text(thrifty.effect.share), _prices(scenario, thrifty)
        words.append(f"A shorter list averts {share}, for {prices}: {set_in_words(thrifty)}.")
    if best.air and winner.measures:
        words.append(
            "It is the cheapest list that was found, with the first year's upkeep and heat."
        )
    if winner.added_days >= 1:
        words.append(f"The full list adds about {count_text(winner.added_days)} days away.")
    if (
        fresh.share is not None
        and fresh.share < (winner.effect.share or 0) - 2 * winner.effect.margin
    ):
        words.append(
            f"New runs give {share_text(fresh.share)}: quote that, as a search favours sets that "
            "did well by chance."
        )
    return " ".join(words)

"""Rewriting genes after an edit, so that a search varies what it did before."""

from sim.errors import InputError
from sim.scenario.geometry import PLAN_LISTS
from sim.scenario.parameters.parameter import show_value
from sim.scenario.references.matching import COORDINATES, Matches
from sim.scenario.references.pairing import MeaningLost
from sim.scenario.references.positions import on_the_plan
from sim.scenario.sections.search import Gene
from sim.scenario.settings import Settings


def followed_genes(matches: Matches) -> tuple[tuple[Gene, ...], list[str]]:
    """The edited scenario's, and a sentence on each that is lost."""
    before, after = matches.before, matches.after
    if not (after.genes and matches.has_other_lists):
        return after.genes, []
    genes, losses = {}, []
    for gene in after.genes:
        carried_over = any(gene.key == each.key for each in before.genes)
        try:
            new = _followed_gene(matches, gene) if carried_over else gene
        except MeaningLost:
            new = None
        if new is None or new.key in genes:  # two rooms can have become one
            losses.append(f"A search no longer varies {show_value(gene.key)}, as that is gone.")
        else:
            genes[new.key] = new
    return tuple(genes.values()), losses


def _followed_gene(matches: Matches, gene: Gene) -> Gene:
    if not key_exists(matches.before, gene.key):
        return gene
    if (key := matches.key(gene.key)) is None:
        raise MeaningLost
    bounds = {"low": gene.low, "high": gene.high}
    if key.partition(".")[0] in PLAN_LISTS and key.rpartition(".")[2] in COORDINATES:
        bounds = {end: on_the_plan(matches, gene.key, key, at) for end, at in bounds.items()}
    return gene.model_copy(update={"key": key, **bounds})


def key_exists(scenario: Settings, key: str) -> bool:
    try:
        scenario[key]
    except InputError:
        return False
    return True

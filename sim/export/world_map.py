"""A flat map of when the disease reaches each country."""

import io

import numpy as np

from sim import earth
from sim.charts.country_colours import arrival_shades
from sim.export.fonts import as_drawn, drawing, ruler
from sim.fitting import Names
from sim.results.countries import FEWEST_AGENTS, agent_in_words
from sim.results.result import Result, shown_time

_SEA, _BORDER, _NORTH, _SOUTH = (0.89, 0.93, 0.97), (0.35, 0.39, 0.45), 84, -58


def arrival_map_png(result: Result) -> bytes:
    import matplotlib.figure  # imported late, as it takes long to load

    shades, numbers = arrival_shades(result, *shown_time(result)), earth.country_map()
    pixels = shades.palette(dark=False).astype(np.float32)[numbers]
    stripes = np.add.outer(*map(np.arange, numbers.shape)) % 10 < 4
    pixels[stripes & shades.too_few[numbers]] = 1
    pixels[(numbers != np.roll(numbers, 1, 0)) | (numbers != np.roll(numbers, 1, 1))] = _BORDER
    pixels[earth.land() == 0] = _SEA
    with drawing(result.scenario.name) as note:
        name = Names(()).fitted(result.scenario.name, 8.5, ruler(14, bold=True))
        page = matplotlib.figure.Figure(figsize=(12, 6))
        axes, key = page.add_axes((0.02, 0.13, 0.96, 0.76)), page.add_axes((0.02, 0.07, 0.3, 0.025))
        axes.imshow(pixels, extent=(-180, 180, -90, 90))
        axes.set_ylim(_SOUTH, _NORTH)
        axes.set_axis_off()
        key.imshow(
            [shades.colours(np.linspace(0, 1, 200), dark=False)],
            extent=(0, shades.top, 0, 1),
            aspect="auto",
        )
        key.set_yticks([])
        page.text(
            0.02,
            0.93,
            as_drawn(f"{name}: arrival in {shades.unit}"),
            size=14,
            weight="bold",
        )
        notes = (
            f"Median of {result.size_in_words}; {agent_in_words(result.scenario)}. "
            f"Striped: under {FEWEST_AGENTS} agents, too few to tell. "
            "Cream: never reached.\n"
            "Illustrative: travel is a gravity model, not flight data. "
            "Data: Natural Earth, GeoNames."
        )
        page.text(0.35, 0.095, notes, size=9, va="top", color="#3A4452")
        page.text(0.02, 0.92, note, size=7, va="top", color="#935A00", wrap=True)
        page.savefig(data := io.BytesIO(), format="png", dpi=150)
    return data.getvalue()

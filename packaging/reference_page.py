"""Write docs/scenario-reference.md from the parameters' declarations."""

from itertools import groupby
from pathlib import Path

from sim import Scenario
from sim.scenario.model import PARAMETERS
from sim.scenario.parameter import show_value

PAGE = Path(__file__).resolve().parent.parent / "docs" / "scenario-reference.md"
_HEAD = """# Scenario reference

`packaging/reference_page.py` writes this page from the declarations in `sim/scenario`.
"""


def reference() -> str:
    lines = [_HEAD]
    for section, keys in groupby(PARAMETERS, lambda key: key.rpartition(".")[0]):
        lines += [f"## [{section}]\n"] * bool(section)
        lines += ["| Key | Meaning | Values | Default |", "|---|---|---|---|"]
        for key in keys:
            each = PARAMETERS[key]
            unit = f" ({each.unit})" if each.unit else ""
            meaning = f"**{each.label}**{unit}. {each.help}"
            lines.append(
                f"| `{key}` | {meaning} | {each.allowed} | {show_value(Scenario()[key])} |"
            )
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")

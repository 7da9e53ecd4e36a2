"""The ways of looking at a study."""

from enum import Enum


class StudyView(Enum):
    RANKING = "Ranking"
    HEAT_MAP = "Heat map"
    LAW = "Power law"
    RAW = "Curves"
    RESCALED = "Rescaled"
    COLLAPSE = "Collapse"
    COST = "Cost"
    COST_CENTRED = "Cost, β = 0"


STUDY_VIEW_HELP = {
    StudyView.RANKING: "Which parameters matter most for the chosen result.",
    StudyView.HEAT_MAP: "The chosen result for each pair of values.",
    StudyView.LAW: "The chosen result against the parameter. A power law is a straight line here.",
    StudyView.RAW: "The mean curve of each point.",
    StudyView.RESCALED: "The curves with both axes stretched to run from −1 to 1, and their fits.",
    StudyView.COLLAPSE: "The fits without their shift β. What still differs is α alone.",
    StudyView.COST: "The fitted cost functions. The maximum of each is its knee.",
    StudyView.COST_CENTRED: "The fitted cost functions without their shift β.",
}
SHOW_A_RESULT = (StudyView.RANKING, StudyView.HEAT_MAP, StudyView.LAW)

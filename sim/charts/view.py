"""The ways of looking at an ensemble."""

from enum import Enum


class View(Enum):
    SIZES = "Sizes"
    ROOM = "Room"
    ARRIVALS = "Arrivals"
    STATES = "States"
    GROUPS = "Groups"
    RAW = "Cases"
    RESCALED = "Rescaled"
    RATE = "Rate"
    COST = "Cost"
    REPRODUCTION = "R(t)"
    COUNTRIES = "Countries"


VIEW_HELP = {
    View.SIZES: "How often an outbreak has each size.",
    View.ROOM: "The rooms' air through the day that is being watched. Click a room to pick it out.",
    View.ARRIVALS: "How many agents of the swarm have reached a target.",
    View.STATES: "How many are in each state, beside the classical equations fitted to that.",
    View.GROUPS: "The share of each group that has been infected, and that is ill.",
    View.COUNTRIES: "The share ill in some countries. Click one on the globe for its own curve.",
    View.RAW: "How many have been infected so far.",
    View.RESCALED: "The curve with time and cases both stretched to run from −1 to 1, so that "
    "outbreaks of any size can be compared.",
    View.RATE: "How fast new cases come.",
    View.COST: "How far the rescaled curve is above a straight line. Its maximum is the knee.",
    View.REPRODUCTION: "How many others a case infects, by the time at which it was infected.",
}

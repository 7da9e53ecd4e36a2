"""The worlds that come with the program. Importing `sim` registers them."""

from sim.worlds.agents.outputs import FacilityOutputs, PlanetOutputs, SwarmOutputs
from sim.worlds.agents.rules.facility import FacilityEditor, FacilityRules
from sim.worlds.agents.rules.planet import PlanetEditor, PlanetRules
from sim.worlds.agents.rules.swarm import SwarmRules
from sim.worlds.agents.stepped_engine import AgentEngine, PlanetEngine
from sim.worlds.building.batch_engine import BuildingEngine
from sim.worlds.building.checks.rules import BuildingRules
from sim.worlds.building.editing.editor import BuildingEditor
from sim.worlds.building.outputs import BuildingOutputs
from sim.worlds.world import World, register

register(
    World("facility", "agents", AgentEngine(), FacilityRules(), FacilityEditor(), FacilityOutputs())
)
register(World("planet", "agents", PlanetEngine(), PlanetRules(), PlanetEditor(), PlanetOutputs()))
register(World("swarm", "agents", AgentEngine(), SwarmRules(), outputs=SwarmOutputs()))
_PARTS = BuildingEngine(), BuildingRules(), BuildingEditor(), BuildingOutputs()
register(World("building", "building", *_PARTS))

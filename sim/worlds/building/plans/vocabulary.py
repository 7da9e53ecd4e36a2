"""What drawings call their layers, blocks and rooms, in several languages."""

import re
from enum import Enum


class Role(Enum):
    WALL = "wall"
    OPENING = "opening"
    """Doors and windows."""
    DETAIL = "detail"
    """Furniture and the like: it is drawn, but encloses no room."""
    NOTE = "note"
    """Dimensions and the like: it is not a part of the building."""
    UNKNOWN = "unknown"


# The first that matches counts, so that "wall dimensions" and "stem wall" are no walls.
_ROLES = {
    Role.NOTE: r"dim|\bcota|\bcote|quot[ae]|bema|\bma(ss|ß)|anno|note|te[xs]t|defpoints|title|"
    r"border|\bsheet|grid|\baxe?[is]s?\b|achse|\bejes?\b|north|symb|legend|iden|\btags?\b|"
    r"footer|footing|found|stem|roof|beam|header|ceil|clng|elec|light|hvac|duct|\bsite|topo|tree|"
    r"标注|轴",
    Role.DETAIL: r"furn|m[öo]e?bel|mobil|mueble|meuble|arred|fixt|\bcase|equip|eqpm|plumb|sanit|"
    r"appli|plant|stair|\bstrs|treppe|escal|hatch|\bpatt|schraff|家具|楼梯",
    Role.OPENING: r"door|wind|\bwin\b|glaz|glass|opening|\bt[üu]e?r(en)?\b|fenster|\bport[aes]+\b|"
    r"fen[eê]tre|puerta|ventana|janela|finestr|\bdeur|infiss|门|窗|двер|окн",
    Role.WALL: r"wall|partition|w[aä]e?nd|mauer|\bmur(s|os?|i|en)?\b|\bmuur|pared|paret|cloison|"
    r"tabique|alvenaria|[sś]cian|duvar|墙|壁|벽|стен",
}
_ROOM_WORDS = re.compile(
    r"room|office|hall|class|kitchen|bath|toil|\bwc\b|bed|lounge|lobby|corridor|stor(e|age)|"
    r"recep|meeting|dining|living|garage|entry|closet|pantry|util|lab\b|surgery|ward|"
    r"raum|zimmer|büro|küche|flur|salle|bureau|chambre|cuisine|sala|aula|oficina|cocina|baño|"
    r"ufficio|cucina|bagno|室|厅|房",
    re.IGNORECASE,
)


def role_of(name: str) -> Role:
    """Of a layer or a block. Only what follows the name of a referenced file counts."""
    words = re.sub(r"[_\d]+", " ", re.split(r"[$|]", name)[-1]).lower()
    return next(
        (role for role, pattern in _ROLES.items() if re.search(pattern, words)), Role.UNKNOWN
    )


def is_outdoors(name: str) -> bool:
    words = "deck|porch|patio|terra[cs]s?[ea]|terraza|balc[oó]n[ye]?|balkon|courtyard"
    return bool(re.search(rf"(?i)\b({words})\b", name))


def names_a_room(text: str) -> bool:
    return bool(_ROOM_WORDS.search(text))

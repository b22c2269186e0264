"""What the test of a liner takes for the values that the user did not give."""

from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.text import Text
from dijkvak.mechanisms.liner import fields as f

BERM_WEIGHT = unknown(
    f.prefixed(f.BERM_UNIT_WEIGHT),
    worst=0.8,
    likely=1.0,
    best=1.1,
    measure=Text("times that of the cover", "maal het volumegewicht van de afdekking"),
    source=Text(
        "A berm may be of other soil than the cover.",
        "Een berm kan uit andere grond bestaan dan de afdekking.",
    ),
    is_rare=True,
)
FILL_RATIO = unknown(
    f.WATER_FILL_RATIO,
    worst=1.0,
    likely=Constant("liner", "water_fill_ratio"),
    best=Constant("liner", "water_fill_ratio"),
    source=Text(
        "Water within a drain fills half of it (EBGEO 8). Above it, the drain may be blocked.",
        "Een watervoerende drainagelaag is half gevuld (EBGEO 8). Staat het water hoger, "
        "dan kan de drainage verstopt zijn.",
    ),
)
LOAD_DEPTH = unknown(
    f.LOAD_DEPTH,
    worst=Text("the thickness of the layers", "de dikte van de lagen"),
    likely=Text("as given", "zoals opgegeven"),
    best=Text("as given", "zoals opgegeven"),
    source=Text(
        "A vehicle stands on the cover, so no more than that lies under it.",
        "Een voertuig staat op de afdekking, dus de afstand is hoogstens de dikte van de lagen.",
    ),
    advice=Text(
        "load_depth is more than the layers are thick, and it depends on that",
        "de afstand van voertuig tot afdichting (load_depth) is groter dan de dikte van de "
        "lagen, en dat bepaalt het oordeel",
    ),
    is_rare=True,
)
ASSUMES = (
    FILL_RATIO,
    LOAD_DEPTH,
    BERM_WEIGHT,
    prescribed(
        f.TRACK_WIDTH,
        0.0,
        source=Text(
            "The vehicle's weight is then spread least.",
            "Hierbij wordt het voertuiggewicht het minst gespreid.",
        ),
    ),
    prescribed(
        f.BERM_METHOD,
        "memo",
        source=Text(
            "The user chose it, and a finding gives its limits.",
            "Keuze van de gebruiker; de beperkingen staan in een bevinding.",
        ),
    ),
)

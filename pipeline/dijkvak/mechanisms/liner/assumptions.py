"""What the test of a liner takes for the values that the user did not give."""

from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.text import Text
from dijkvak.mechanisms.liner import fields as f

BERM_WEIGHT = unknown(
    f.prefixed(f.BERM_UNIT_WEIGHT),
    worst=0.8,
    likely=1.0,
    best=1.1,
    measure=Text("times that of the cover", "maal dat van de afdekking"),
    source="A berm may be of other soil than the cover.",
    is_rare=True,
)
FILL_RATIO = unknown(
    f.WATER_FILL_RATIO,
    worst=1.0,
    likely=Constant("liner", "water_fill_ratio"),
    best=Constant("liner", "water_fill_ratio"),
    source="Water within a drain fills half of it (EBGEO 8). Above it, the drain may be blocked.",
)
LOAD_DEPTH = unknown(
    f.LOAD_DEPTH,
    worst=Text("the thickness of the layers", "de dikte van de lagen"),
    likely=Text("as given", "zoals opgegeven"),
    best=Text("as given", "zoals opgegeven"),
    source="A vehicle stands on the cover, so no more than that lies under it.",
    advice=Text(
        "load_depth is more than the layers are thick, and it depends on that",
        "load_depth is meer dan de lagen dik zijn, en daar hangt het van af",
    ),
    is_rare=True,
)
ASSUMES = (
    FILL_RATIO,
    LOAD_DEPTH,
    BERM_WEIGHT,
    prescribed(f.TRACK_WIDTH, 0.0, source="The vehicle's weight is then spread least."),
    prescribed(f.BERM_METHOD, "memo", source="The user chose it, and a finding gives its limits."),
)

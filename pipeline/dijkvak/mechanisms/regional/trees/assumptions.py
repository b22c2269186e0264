"""What the test of trees takes for the values that the user did not give."""

from dijkvak.core.assumptions import unknown
from dijkvak.core.text import Text
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.piping import assumptions as piping
from dijkvak.mechanisms.regional.stability import assumptions as stability

HEIGHT = unknown(
    f.TREE_HEIGHT,
    worst=35.0,
    likely=20.0,
    best=20.0,
    source=Text(
        "The table of appendix 6 ends at 20 m, and a poplar grows to 35 m.",
        "De tabel van bijlage 6 gaat tot 20 m; een populier kan 35 m hoog worden.",
    ),
)
FORELAND_IS_NEEDED = unknown(
    next(one for one in f.TREE_SWITCHES if one.name == "foreland_resists_erosion"),
    worst=True,
    likely=False,
    best=False,
    source=Text(
        "A pit in a foreland that protects the dike needs a closer look (appendix 6).",
        "Een ontgrondingskuil in voorland dat de kade beschermt, vergt nader onderzoek "
        "(bijlage 6).",
    ),
)
# The detailed checks compute piping and stability again.
OF_THE_CHECKS = {one.key: one for one in (*stability.ASSUMES, *piping.ASSUMES)}
ASSUMES = (HEIGHT, FORELAND_IS_NEEDED, *OF_THE_CHECKS.values())

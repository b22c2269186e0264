"""What the test of trees takes for the values that the user did not give."""

from dijkvak.core.assumptions import unknown
from dijkvak.mechanisms.regional import fields as f
from dijkvak.mechanisms.regional.piping import assumptions as piping
from dijkvak.mechanisms.regional.stability import assumptions as stability

HEIGHT = unknown(
    f.TREE_HEIGHT,
    worst=35.0,
    likely=20.0,
    best=20.0,
    source="The table of appendix 6 ends at 20 m, and a poplar grows to 35 m.",
)
FORELAND_IS_NEEDED = unknown(
    next(one for one in f.TREE_SWITCHES if one.name == "foreland_resists_erosion"),
    worst=True,
    likely=False,
    best=False,
    source="A pit in a foreland that protects the dike needs a closer look (appendix 6).",
)
# The detailed checks compute piping and stability again.
OF_THE_CHECKS = {one.key: one for one in (*stability.ASSUMES, *piping.ASSUMES)}
ASSUMES = (HEIGHT, FORELAND_IS_NEEDED, *OF_THE_CHECKS.values())

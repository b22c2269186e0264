"""The table `[flow_slide]` of the project file."""

from dijkvak.core.features import Features
from dijkvak.core.fields import positive
from dijkvak.core.inputs import Along, Bathymetry, Files, OneOf, Prepared, Setting
from dijkvak.core.text import Text
from dijkvak.mechanisms.flow_slide import fields as f
from dijkvak.mechanisms.flow_slide.soundings import Campaigns

SURVEY_REACH = Setting.under(
    "flow_slide",
    positive(
        "survey_reach",
        "Reach of a surveyed profile of the bed",
        "Bereik van een gepeild profiel",
        "m",
        default=100.0,
    ),
)
SURVEYS: Files[Campaigns | None] = Files(
    "flow_slide.surveys",
    Text("Surveys of the bed", "Peilingen"),
    "bed_surveys",
    settings=(SURVEY_REACH,),
)
BED = OneOf("bathymetry", (Bathymetry(), SURVEYS))


def this_year(along: Along) -> int:
    """Return the year against which the age of a survey counts."""
    return along.year


THIS_YEAR = Prepared("flow_slide.this_year", (), this_year)
CPT_REACH = Setting.under(
    "flow_slide",
    positive("cpt_reach", "Reach of a CPT", "Bereik van een sondering", "m", default=500.0),
)
CPTS: Files[Features | None] = Files(
    "flow_slide.cpts",
    Text("CPTs for flow slides (GEF)", "Sonderingen voor zettingsvloeiing (GEF)"),
    "cpts",
    settings=(CPT_REACH,),
)
METHOD = Setting.under("flow_slide", f.METHOD.qualified("flow slides", "zettingsvloeiing"))

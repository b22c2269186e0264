"""What the flow slide tests take for the values that the user did not give."""

from dijkvak.core.assumptions import Constant, prescribed, unknown
from dijkvak.core.text import Text
from dijkvak.mechanisms.flow_slide import fields as f
from dijkvak.mechanisms.flow_slide.results import BOTTOM_LEVEL

NOT_FINE = Text("not too fine for the simple test", "niet te fijn voor de eenvoudige toets")
REFERENCE_RATE = Constant("flow_slide", "reference_migration_rate")
FINER_THAN_DERIVED = 0.85  # times a d50 that follows from d70

ARTIFICIAL_FORELAND = unknown(
    f.ARTIFICIAL_FORELAND,
    worst=True,
    likely=False,
    best=False,
    source=Text(
        "The terrain does not show it (flow-slide-wti2017, 3.2, step 1c).",
        "Niet uit de hoogtegegevens af te leiden (Toetsschema zettingsvloeiing, 3.2, stap 1c).",
    ),
)
FINE_SAND = unknown(
    f.D50,
    worst=Constant("flow_slide", "cautious_d50"),
    likely=NOT_FINE,
    best=NOT_FINE,
    source=Text(
        "flow-slide-wti2017, 3.2, footnote 2. With a d70, the worst is 0.65 times that.",
        "Toetsschema zettingsvloeiing, 3.2, voetnoot 2. Is d70 bekend, dan is de "
        "ongunstige waarde 0,65 maal d70.",
    ),
)
GRADING = unknown(
    f.D15,
    worst=0.45,
    likely=NOT_FINE,
    best=NOT_FINE,
    measure=Text("times d50", "maal d50"),
    source=Text(
        "That is a uniformity coefficient of about 3; Dutch sands have 1.5 to 2.",
        "Dit komt overeen met een uniformiteitscoëfficiënt van ongeveer 3; Nederlands zand "
        "heeft 1,5 tot 2.",
    ),
    is_rare=True,
)
MIGRATION_RATE = unknown(
    f.MIGRATION_RATE,
    worst=5.0,
    likely=REFERENCE_RATE,
    best=REFERENCE_RATE,
    source=Text(
        "The simple test holds up to the rate of Zeeland (flow-slide-wti2017, 3.2, footnote 3).",
        "De eenvoudige toets geldt tot de beweeglijkheid van de Zeeuwse oevers "
        "(Toetsschema zettingsvloeiing, 3.2, voetnoot 3).",
    ),
)
GROUND_ACCELERATION = unknown(
    f.GROUND_ACCELERATION,
    worst=1.0,
    likely=0.0,
    best=0.0,
    source=Text(
        "Groningen and Limburg have earthquakes (flow-slide-wti2017, 3.2, footnote 1).",
        "In Groningen en Limburg komen aardbevingen voor (Toetsschema zettingsvloeiing, "
        "3.2, voetnoot 1).",
    ),
)
INFLUENCE_ZONE = unknown(
    f.INFLUENCE_ZONE_WIDTH,
    worst=1.5,
    likely=1.0,
    best=1.0,
    measure=Text("times the larger of 15 m and 4 dike heights", "maal 15 m of 4 dijkhoogtes"),
    source=Text(
        "Two water boards take these. It is never less than the foreland that piping counts.",
        "Praktijk van twee waterschappen. De zone is nooit smaller dan het voorland dat "
        "bij piping meetelt.",
    ),
)
PERIOD = prescribed(
    f.ASSESSMENT_PERIOD,
    Constant("flow_slide", "assessment_period"),
    source=Text("flow-slide-wti2017, 3.5", "Toetsschema zettingsvloeiing (WTI 2017), 3.5"),
)
LEVEL_BED = prescribed(
    BOTTOM_LEVEL,
    Text("the level bed where the soundings end", "de vlakke bodem waar de peiling eindigt"),
    source=Text(
        "A finding asks for a check that no deeper channel lies beyond.",
        "Een bevinding vraagt om na te gaan of verderop geen diepere geul ligt.",
    ),
)
ASSUMES = (
    ARTIFICIAL_FORELAND,
    FINE_SAND,
    GRADING,
    MIGRATION_RATE,
    GROUND_ACCELERATION,
    INFLUENCE_ZONE,
    PERIOD,
    LEVEL_BED,
    prescribed(
        f.STATE_PARAMETER,
        Constant("flow_slide", "cautious_state_parameter"),
        source=Text(
            "The first guess of the Schematiseringshandleiding zettingsvloeiing, 7.2.",
            "Eerste schatting volgens de Schematiseringshandleiding zettingsvloeiing, 7.2.",
        ),
    ),
    prescribed(
        f.COHESIVE_LAYERS_FACTOR,
        Text("from the soil, and at least 1", "uit de ondergrond, en ten minste 1"),
        source=Text(
            "A scenario hides thin layers.",
            "Dunne stoorlagen zijn in een ondergrondscenario niet te zien.",
        ),
    ),
)

"""The fields of the layers that belong to no one mechanism, and those that all mechanisms have."""

from dijkvak.core import quantities as q
from dijkvak.core.comparison import OLD_AND_NEW
from dijkvak.core.design import DESIGN_LAYERS
from dijkvak.core.fields import Field, flag, level_field, nested, number, sentence, word
from dijkvak.core.judgements import NOT_COMPUTED
from dijkvak.core.load_layers import LOAD_LAYERS
from dijkvak.core.local_layers import LOCAL_LAYERS
from dijkvak.core.soil import AQUIFER, SEGMENT_ID
from dijkvak.core.text import Text
from dijkvak.core.verdict import VERDICTS

PLACE = (q.PROFILE_ID, q.TRAJECTORY_ID, q.CHAINAGE)
SPAN = (
    word("section_id", "Section", "Vak"),
    q.TRAJECTORY_ID,
    q.START,
    q.END,
    q.LENGTH,
    word("start_post", "From post", "Van dijkpaal"),
    word("end_post", "To post", "Tot dijkpaal"),
    sentence("start_reason", "Why it begins here", "Reden van de vakgrens"),
)
PROBABILITY = q.PROBABILITY.qualified("cross-section", "doorsnede")
PROOF = "core.proof.Proof.of"
LIKELY_VERDICT = word("likely_verdict", "Likely verdict", "Waarschijnlijk oordeel", formula=PROOF)
RESULT = (
    q.VERDICT,
    LIKELY_VERDICT,
    q.REASON,
    PROBABILITY,
    q.FACTOR,
    word("assumed", "Assumed", "Aangenomen", formula="core.verdict.Ledger.assume"),
    word("missing", "Missing", "Ontbreekt", formula="core.verdict.Ledger.lack"),
)
DEPENDS_ON = word(
    "depends_on", "Could turn the fail", "Nader onderzoek kan tot goedkeuren leiden", formula=PROOF
)
# On the worst reading for a pass, and on the best for a fail.
PROVED = (
    number(
        "proved_probability",
        "Probability that proves the verdict",
        "Faalkans waarop het oordeel berust",
        "1/year",
        formula=PROOF,
    ),
    number(
        "proved_factor",
        "Factor that proves the verdict",
        "Veiligheidsfactor waarop het oordeel berust",
        formula=PROOF,
    ),
)
GOVERNING_PROFILE = word("governing_profile", "Governing cross-section", "Maatgevend dwarsprofiel")
SECTION_PROBABILITY = number(
    "section_probability", "Failure probability of the section", "Faalkans van het vak", "1/year"
)
OF_CROSS_SECTION = (*PLACE, *RESULT, DEPENDS_ON, *PROVED)
MOTIVATION = word("motivation", "Motivation", "Onderbouwing")
AUTHOR = word("author", "Name", "Naam")
DATE = word("date", "Date", "Datum")
STATEMENT = word("statement", "Statement", "Bevinding")
COMPUTED_VERDICT = word("computed_verdict", "Computed verdict", "Berekend oordeel")
# All but the first are filled only where the user's judgement governs.
JUDGED = (
    COMPUTED_VERDICT,
    sentence(
        "computed_reason", "Reason of the computed verdict", "Reden van het berekende oordeel"
    ),
    number("computed_probability", "Computed probability", "Berekende faalkans", "1/year"),
    MOTIVATION,
    word("judged_by", "Judged by", "Beoordeeld door"),
)
OF_SECTION = (
    *SPAN,
    *RESULT,
    DEPENDS_ON,
    q.CATEGORY,
    SECTION_PROBABILITY,
    GOVERNING_PROFILE,
    *JUDGED,
)

MECHANISM = word("mechanism", "Mechanism", "Mechanisme")
KIND = word("kind", "Kind", "Soort")
KEY = word("key", "Key", "Sleutel")
NAME = word("name", "Input", "Invoer")
DECIDES = number(
    "decides_m", "Length that hangs on it", "Lengte waarover dit het oordeel bepaalt", "m"
)
SHARED_BY_MECHANISMS = {
    "findings": (
        word("severity", "Severity", "Ernst"),
        q.TRAJECTORY_ID,
        q.CHAINAGE,
        MECHANISM,
        sentence("message", "Message", "Melding"),
    ),
    "drawings": (
        *PLACE,
        MECHANISM,
        word("shape", "Shape", "Vorm"),
        sentence("label", "Label", "Naam"),
        nested("x", "Offsets", "Afstanden"),
        nested("z", "Levels", "Hoogtes"),
    ),
}

DITCH_DISTANCE = number("ditch_distance", "Distance to the ditch", "Afstand tot de sloot", "m")
FORELAND_LEVEL = level_field("foreland_level", "Foreland level", "Voorlandhoogte")
HINTERLAND_LEVEL = level_field("hinterland_level", "Hinterland level", "Maaiveld binnendijks")
BASE_WIDTH = number("base_width", "Base width", "Dijkbasis", "m")
# A section of the general division has the median of each, and the range of its middle 80 %.
SUMMARISED = (
    q.CREST_LEVEL,
    q.CREST_WIDTH,
    BASE_WIDTH,
    q.OUTER_SLOPE,
    q.INNER_SLOPE,
    number("inner_berm_width", "Inner berm width", "Breedte binnenberm", "m"),
    DITCH_DISTANCE,
    FORELAND_LEVEL,
    HINTERLAND_LEVEL,
    q.WATER_AT_NORM,
)


def _spread_of(field: Field) -> Field:
    unit = field.unit.removesuffix(" NAP")
    return field.qualified("spread", "spreiding").but(name=f"{field.name}_spread", unit=unit)


PARTIAL = (
    flag("partial", "Partial", "Gedeeltelijk"),
    sentence("partial_reason", "Why it is partial", "Reden van het gedeeltelijke oordeel"),
    word(
        "interim_category",
        "Category at best, without what has no verdict",
        "Voorlopige categorie (in het gunstigste geval)",
    ),
    number(
        "interim_probability",
        "Failure probability at least",
        "Voorlopige faalkans (ondergrens)",
        "1/year",
    ),
)

STRETCH = (q.TRAJECTORY_ID, q.START, q.END)
WORST_OF_MECHANISMS = (
    *STRETCH,
    q.VERDICT,
    LIKELY_VERDICT,
    word("governing_mechanism", "Governing mechanism", "Maatgevend mechanisme"),
    q.REASON,
    GOVERNING_PROFILE,
    COMPUTED_VERDICT,
    word("judged", "Mechanisms with an own verdict", "Mechanismen met een eigen oordeel"),
)
NOT_ASSESSED = word("not_assessed", "Not assessed: no input", "Niet beoordeeld: geen invoer")

GENERAL_LAYERS: dict[str, tuple[Field, ...]] = {
    **SHARED_BY_MECHANISMS,
    **dict.fromkeys(NOT_COMPUTED, OF_SECTION),
    "combined": (  # a run adds the verdict of each mechanism, under its code
        *WORST_OF_MECHANISMS[:5],
        q.CATEGORY.qualified("the worst", "de slechtste"),
        *WORST_OF_MECHANISMS[5:],
        *PARTIAL[:2],
    ),
    "overview": (*WORST_OF_MECHANISMS, NOT_ASSESSED),
    "judgements": (
        *STRETCH,
        MECHANISM,
        q.VERDICT,
        MOTIVATION,
        SECTION_PROBABILITY.but(name="probability"),
        q.CATEGORY,
        AUTHOR,
        DATE,
    ),
    "reviews": (
        *STRETCH,
        STATEMENT,
        AUTHOR,
        DATE,
        flag("lapsed", "Lapsed: the terrain has changed", "Vervallen: het terrein is veranderd"),
    ),
    "assumptions": (
        q.TRAJECTORY_ID,
        MECHANISM,
        NAME,
        KIND,
        sentence("value", "Value", "Waarde"),
        sentence("worst", "Worst plausible value", "Ongunstige waarde"),
        sentence("best", "Best plausible value", "Gunstige waarde"),
        word("source", "Source or reason", "Bron of reden"),
        DECIDES,
    ),
    "questions": (
        NAME,
        word("mechanisms", "Mechanisms", "Mechanismen"),
        DECIDES,
        sentence("question", "What to find out", "Aanbevolen vervolgonderzoek"),
    ),
    "trajectories": (
        q.TRAJECTORY_ID,
        q.LENGTH,
        q.TRAJECTORY_LENGTH,
        word("water_side", "Water side", "Waterzijde"),
        word("water_side_evidence", "Water side from", "Waterzijde volgens"),
        q.SIGNAL_NORM,
        q.LOWER_LIMIT_NORM,
        q.IPO_CLASS,
        sentence("grade", "Grade", "Veiligheidsoordeel"),
        q.CATEGORY.qualified("of what was assessed", "van wat is beoordeeld"),
        q.PROBABILITY,
        word("mechanisms", "The grade rests on", "Het oordeel berust op"),
        word("assembly", "Assembly", "Assemblage"),
        NOT_ASSESSED,
        *PARTIAL,
    ),
    "trajectory_results": (
        q.TRAJECTORY_ID,
        MECHANISM,
        q.PROBABILITY,
        q.CATEGORY,
        *PARTIAL,
        *(
            Field(f"{verdict}_m", Text(words.capitalize(), words.nl.capitalize()), "m")
            for verdict, words in VERDICTS.items()
        ),
    ),
    "sections": (
        *SPAN,
        word("section_name", "Name in the own division", "Naam in de eigen vakindeling"),
        *(one for field in SUMMARISED for one in (field, _spread_of(field))),
    ),
    "cross_sections": (
        *PLACE,
        q.CREST_LEVEL,
        sentence("review", "To review", "Na te kijken"),
        word(
            "review_decides",
            "Verdicts that wait for that",
            "Mechanismen waarvoor dat het oordeel bepaalt",
        ),
        word("reviewed_by", "Points accepted by", "Punten nagekeken door"),
        number("start_offset_m", "Offset of the first vertex", "Afstand van het eerste punt", "m"),
        q.DIKE_NORMAL,
        BASE_WIDTH,
        q.WATER_AT_NORM,
        q.LOCATION_ID,
        SEGMENT_ID,
        word("survey", "Surveyed profile", "Gemeten profiel"),
        flag("has_dike", "Dike recognised", "Dijkprofiel herkend"),
        nested("ditch_beds", "Ditch beds (from, to, level)", "Slootbodems (van, tot, hoogte)"),
    ),
    "characteristic_points": (
        *PLACE,
        KIND,
        q.OFFSET,
        level_field("level", "Level", "Hoogte"),
        number("confidence", "Confidence", "Zekerheid"),
        word("source", "Placed by", "Geplaatst door"),
        number("worse_offset_m", "Other place, less safe", "Andere plek, ongunstiger", "m"),
        number("better_offset_m", "Other place, safer", "Andere plek, gunstiger", "m"),
    ),
    "points_as_written": (  # the next run compares the points with this, to find a user's edits
        *PLACE,
        q.X.qualified("on the line", "op de lijn"),
        q.Y.qualified("on the line", "op de lijn"),
        q.DIKE_NORMAL,
        nested("offsets", "Offsets of the twelve points", "Afstanden van de twaalf punten"),
    ),
    "soil_layers": (
        SEGMENT_ID,
        word("purpose", "Used for", "Gebruikt voor"),
        q.SOIL_PROFILE_ID,
        q.SCENARIO_WEIGHT,
        level_field("top_level", "Top", "Bovenkant"),
        level_field("bottom_level", "Bottom", "Onderkant"),
        word("soil_name", "Soil", "Grondsoort"),
        word("lithology", "Lithology", "Lithologie"),
        AQUIFER,
    ),
    "soil_parameters": (
        word("soil_name", "Soil", "Grondsoort"),
        q.SOIL_PROFILE_ID.qualified("if it differs by profile", "als het per profiel verschilt"),
        word("parameter", "Parameter", "Parameter"),
        number("value", "Value", "Waarde"),
        word("word", "Value, if it is no number", "Waarde, als het geen getal is"),
        flag("built_in", "Built in, and not given", "Ingebouwd, en niet opgegeven"),
    ),
    **DESIGN_LAYERS,
    **LOAD_LAYERS,
    **LOCAL_LAYERS,
    "run_info": (KEY, word("value", "Value", "Waarde")),
    "changes": (
        q.TRAJECTORY_ID,
        MECHANISM,
        q.START,
        q.END,
        q.LENGTH,
        word("old_verdict", "Old verdict", "Oud oordeel"),
        word("new_verdict", "New verdict", "Nieuw oordeel"),
        word("change", "Change", "Wijziging"),
    ),
    "differences": (KIND, KEY, word("old_value", "Old", "Oud"), word("new_value", "New", "Nieuw")),
}
GENERAL_LAYERS["comparison"] = (*GENERAL_LAYERS["changes"], *OLD_AND_NEW)

"""The fields that give a stretch's results in two runs, side by side."""

from dijkvak.core.fields import number, word

OLD_AND_NEW = (
    number("old_probability", "Old failure probability", "Oude faalkans", "1/year"),
    number("new_probability", "New failure probability", "Nieuwe faalkans", "1/year"),
    # Where a section reaches beyond the stretch, its governing cross-section may lie elsewhere.
    number("old_local_probability", "Old probability here", "Oude faalkans ter plaatse", "1/year"),
    number(
        "new_local_probability", "New probability here", "Nieuwe faalkans ter plaatse", "1/year"
    ),
    number("probability_ratio", "New over old probability", "Verhouding nieuwe en oude faalkans"),
    number("old_factor", "Old factor", "Oude veiligheidsfactor"),
    number("new_factor", "New factor", "Nieuwe veiligheidsfactor"),
    number("old_local_factor", "Old factor here", "Oude veiligheidsfactor ter plaatse"),
    number("new_local_factor", "New factor here", "Nieuwe veiligheidsfactor ter plaatse"),
    word("old_category", "Old category", "Oude categorie"),
    word("new_category", "New category", "Nieuwe categorie"),
    number(
        "old_section_probability", "Old probability of the section", "Oude faalkans vak", "1/year"
    ),
    number(
        "new_section_probability", "New probability of the section", "Nieuwe faalkans vak", "1/year"
    ),
    word("old_section_id", "Old section", "Oud vak"),
    word("new_section_id", "New section", "Nieuw vak"),
    word("old_judged_by", "Old own verdict by", "Oud eigen oordeel van"),
    word("new_judged_by", "New own verdict by", "Nieuw eigen oordeel van"),
    word("cause", "Cause in sections or cross-sections", "Oorzaak in vakken of dwarsprofielen"),
)

"""From the cross-sections of a section to its own result (flow-slide-wti2017, 3.3.4 to 3.3.6)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dijkvak.core.arrays import Table
from dijkvak.core.rules import Rules
from dijkvak.core.trajectory import Trajectory
from dijkvak.core.verdict import DETAILED, NO_DATA, PASS, TAILORED
from dijkvak.mechanisms.flow_slide import detailed
from dijkvak.mechanisms.flow_slide.judge import REASONS
from dijkvak.mechanisms.flow_slide.rules import slide_rules


def conclude(
    section: Mapping[str, Any], profiles: Table, trajectory: Trajectory, rules: Rules
) -> dict[str, Any]:
    """Steps 4 to 6 with the section's real length. It never does better than its cross-sections."""
    constants, length = slide_rules(rules), float(section["length_m"])
    results = [
        detailed.section_result(
            np.array(frequencies),
            np.array(profiles["scenario_probabilities"][row]),
            profiles["probability_exceedance"][row],
            length,
            constants,
        )
        for row, frequencies in enumerate(profiles.get("scenario_frequencies_per_km", ()))
        if frequencies is not None
    ]
    if not results or section["verdict"] == NO_DATA:
        return {
            "required_probability": constants.required_per_km * length / 1000,
            "unity_check": None,
        }
    worst = max(results, key=lambda result: result.unity_check)
    values = worst._asdict() | {
        "required_probability_direct": detailed.required_as_direct(
            norm=trajectory.norm,
            trajectory_length=trajectory.whole_length,
            section_length=length,
            rules=constants,
        )
    }
    if section["verdict"] == PASS and worst.unity_check > 1:
        values |= {"verdict": TAILORED, "reason": REASONS[TAILORED, DETAILED]}
    if values.get("verdict", section["verdict"]) == TAILORED:
        signal, bank = (profiles[n].astype(float) for n in ("signal_distance", "bank_distance"))
        shortfall = np.nanmax(signal - bank)
        values["extra_foreland_width"] = shortfall if shortfall > 0 else None
    return values

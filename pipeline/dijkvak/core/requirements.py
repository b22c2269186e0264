"""Reasons that set a figure against its requirement."""

from dijkvak.core.text import Text, decimals_apart, figure

PROBABILITY = {  # by whether it meets the requirement
    True: Text(
        "the failure probability of {found} per year meets the requirement of {required}",
        "faalkans {found} per jaar voldoet aan de doorsnede-eis {required}",
    ),
    False: Text(
        "the failure probability of {found} per year exceeds the requirement of {required}",
        "faalkans {found} per jaar is groter dan de doorsnede-eis {required}",
    ),
}
FACTOR = {
    True: Text(
        "the factor of safety of {found:.{n}f} meets the required {required:.{n}f}",
        "stabiliteitsfactor {found:.{n}f} voldoet aan de vereiste {required:.{n}f}",
    ),
    False: Text(
        "the factor of safety of {found:.{n}f} is below the required {required:.{n}f}",
        "stabiliteitsfactor {found:.{n}f} is lager dan de vereiste {required:.{n}f}",
    ),
}


def probability_against(found: float, required: float) -> Text:
    """Return how a cross-section's probability per year stands to its requirement.

    Two that would read alike get more digits.

    >>> probability_against(1 / 27, 1.37e-4).nl
    'faalkans 1/27 per jaar is groter dan de doorsnede-eis 1/7.300'
    >>> probability_against(1.3701e-4, 1.37e-4).nl
    'faalkans 1,3701·10⁻⁴ per jaar is groter dan de doorsnede-eis 1,3700·10⁻⁴'
    """
    specs = ("odds", ".3e", ".4e", ".6e")
    spec = next((one for one in specs if figure(found, one) != figure(required, one)), "odds")
    words = PROBABILITY[bool(found <= required)]
    return words.filled(found=figure(found, spec), required=figure(required, spec))


def factor_against(found: float, required: float) -> Text:
    """Return how a slope's factor of safety stands to the required one.

    >>> factor_against(0.79, 1.03).nl
    'stabiliteitsfactor 0,79 is lager dan de vereiste 1,03'
    """
    words = FACTOR[bool(found >= required)]
    return words.filled(found=found, required=required, n=decimals_apart(found, required))

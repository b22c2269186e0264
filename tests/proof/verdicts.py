"""What the tests in this folder read from a result."""

from dijkvak.core.verdict import names_in


def told(layers, code):
    """The one verdict of a uniform dike, or for a grey one `no_data: <what it misses>`."""
    rows = layers(code) if callable(layers) else layers[code]
    (verdict,) = set(rows.verdict)
    missing = ", ".join(sorted(names_in(*rows.missing.dropna())))
    return f"no_data: {missing}" if verdict == "no_data" else verdict


def assumed(layers, code):
    rows = layers(code) if callable(layers) else layers[code]
    return names_in(*rows.assumed.dropna())


def findings(layers):
    rows = layers("findings") if callable(layers) else layers["findings"]
    return " | ".join(rows.message)

"""Maps the top-level data folders into the package; pyproject.toml can only list or find."""

from setuptools import find_packages, setup

DATA = {"dijkvak.layers": "layers", "dijkvak.configs": "configs", "dijkvak.samples": "data_samples"}
CODE = find_packages("pipeline")

setup(
    packages=[*CODE, *DATA],
    package_dir={name: f"pipeline/{name}" for name in CODE if "." not in name} | DATA,
    package_data={name: ["**/*"] for name in [*CODE, *DATA]},
    exclude_package_data={"": ["*.pyc", "*.nbi", "*.nbc"]},
    include_package_data=False,
)

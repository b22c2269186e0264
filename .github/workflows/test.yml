name: test
on: [push, pull_request]

jobs:
  linux:
    runs-on: ubuntu-latest
    container: debian:12 # the QGIS that the plugin is tested on
    steps:
      - run: apt-get update -qq && apt-get install -qq -y git python3 python3-venv
      - uses: actions/checkout@v4
      - run: bash .ci/run

  engine:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python start.py test

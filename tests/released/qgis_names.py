"""Run by QGIS's Python with the plugin on its path: prints each algorithm's public names."""

import json

from qgis.core import QgsApplication

application = QgsApplication([], False)
application.initQgis()

from dijkvak_qgis.provider import Provider  # noqa: E402 - it needs the application

provider = Provider()
application.processingRegistry().addProvider(provider)
names = [
    (algorithm.id(), item.name())
    for algorithm in provider.algorithms()
    for item in (*algorithm.parameterDefinitions(), *algorithm.outputDefinitions())
]
print(json.dumps(names), flush=True)

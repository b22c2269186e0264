"""The proxy that is set in QGIS, as the environment variables that pip and the engine follow."""

from __future__ import annotations

import os
import re
from urllib.parse import quote

from qgis.core import QgsNetworkAccessManager, QgsProcessingFeedback
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkProxy, QNetworkProxyFactory, QNetworkProxyQuery

from ..language import say
from ..main_thread import on_main_thread

# A system's proxy may depend on the address. It is looked up for this one, which is not visited.
ON_THE_INTERNET = "https://service.pdok.nl"
CREDENTIALS = re.compile(r"(?<=://)([^/@\s:]*):[^/@\s]*@")
Kind = QNetworkProxy.ProxyType


def proxy_variables(feedback: QgsProcessingFeedback) -> dict[str, str]:
    """Nothing if QGIS has no proxy, so that the environment's own holds."""
    proxy, excluded = on_main_thread(_of_qgis)
    if not proxy.hostName():
        return {}
    host = proxy.hostName().strip().rpartition("://")[2].rstrip("/")
    address = f"[{host}]" if host.count(":") > 1 and "[" not in host else host
    address += f":{proxy.port()}" if proxy.port() else ""
    if proxy.type() not in (Kind.HttpProxy, Kind.HttpCachingProxy):
        feedback.pushWarning(
            say(
                f"The proxy of QGIS ({address}) is no HTTP proxy, so dijkvak can't use it.",
                f"De proxy van QGIS ({address}) is geen HTTP-proxy, dus dijkvak kan die niet "
                "gebruiken.",
            )
        )
        return {}
    feedback.pushInfo(say(f"Through the proxy {address}", f"Via de proxy {address}"))
    login = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@"
    url = f"http://{login if proxy.user() else ''}{address}"
    inherited = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    direct = [inherited, *(QUrl.fromUserInput(one).host() for one in excluded)]
    return {"http_proxy": url, "https_proxy": url, "no_proxy": ",".join(filter(None, direct))}


def without_password(line: str) -> str:
    return CREDENTIALS.sub(r"\1:****@", line)


def _of_qgis() -> tuple[QNetworkProxy, list[str]]:
    """With the addresses that go around it. QGIS has filled in any stored credentials."""
    network = QgsNetworkAccessManager.instance()
    proxy = QNetworkProxy(network.fallbackProxy())
    if network.useSystemProxy():
        query = QNetworkProxyQuery(QUrl(ON_THE_INTERNET))
        proxy = next(iter(QNetworkProxyFactory.systemProxyForQuery(query)), proxy)
    return proxy, [*network.noProxyList(), *network.excludeList()]

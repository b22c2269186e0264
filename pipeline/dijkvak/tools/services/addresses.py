"""Where the services are: the usual addresses, or those in a file of the user's."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator

from dijkvak.core.errors import InputError, Problems
from dijkvak.core.settings import Settings
from dijkvak.readers.files.toml import read_toml, validated
from dijkvak.run.project import AHN_ADDRESS
from dijkvak.tools.services import ahn, bed, bgt, bro, nbpw
from dijkvak.tools.services.client import is_web_address


def _checked(address: str) -> str:
    if (address := address.strip()) and not is_web_address(address):
        raise ValueError("it must be an address that begins with https:// or http://")
    return address


Address = Annotated[str, AfterValidator(_checked)]


class Addresses(Settings):
    """A service without an address is not asked."""

    nbpw: Address = ""
    ahn: Address = ""
    ahn_tiles: Address = ""
    bgt: Address = ""
    bro: Address = ""
    bed: Address = ""


def usual_addresses() -> Addresses:
    return Addresses(
        nbpw=nbpw.ADDRESS,
        ahn=AHN_ADDRESS,
        ahn_tiles=ahn.TILES_ADDRESS,
        bgt=bgt.ADDRESS,
        bro=bro.ADDRESS,
        bed=bed.ADDRESS,
    )


def read_addresses(path: Path) -> Addresses:
    data, problems = read_toml(path), Problems()
    if list(data) == ["services"] and isinstance(data["services"], dict):
        data = data["services"]
    addresses = validated(Addresses, data, path, problems)
    if addresses is None or problems.errors:
        raise InputError(*problems.errors)
    return addresses

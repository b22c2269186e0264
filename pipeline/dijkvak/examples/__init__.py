"""The example projects. A module with an example's name generates the files that aren't shipped."""

import shutil
import tempfile
from importlib import import_module, resources, util
from pathlib import Path

from dijkvak.core.errors import refusal
from dijkvak.core.text import some
from dijkvak.writers.atomic import replacing


def example_names() -> list[str]:
    folders = resources.files("dijkvak.samples").iterdir()
    return sorted(folder.name for folder in folders if (folder / "project.toml").is_file())


def lay_out(name: str, folder: Path) -> Path:
    """Put an example in a folder, and return its project file. No file is replaced."""
    if (name := name.lower()) not in example_names():
        known = ", ".join(example_names())
        raise refusal(
            f"There is no example {name}. Choose from: {known}.",
            f"Er is geen voorbeeld {name}. Kies uit: {known}.",
        )
    shipped = {
        f.name: f.read_bytes()
        for f in (resources.files("dijkvak.samples") / name).iterdir()
        if f.is_file()
    }
    with tempfile.TemporaryDirectory() as scratch:
        if util.find_spec(module := f"{__name__}.{name.replace('-', '_')}"):
            import_module(module).generate(Path(scratch))
        generated = sorted(Path(scratch).iterdir())
        ours = (folder / "project.toml").exists()
        in_the_way = [
            n
            for n, data in shipped.items()
            if (folder / n).exists() and (folder / n).read_bytes() != data
        ]
        in_the_way += [
            file.name for file in generated if (folder / file.name).exists() and not ours
        ]
        if in_the_way:
            raise refusal(
                f"{folder} holds other versions of {some(in_the_way)}. Choose another folder "
                "with -o.",
                f"{folder} bevat andere versies van {some(in_the_way)}. Kies een andere map "
                "met -o.",
            )
        for file in generated:
            if not (folder / file.name).exists():
                with replacing(folder / file.name) as draft:
                    shutil.copyfile(file, draft)
    for file_name, data in shipped.items():
        if not (folder / file_name).exists():
            with replacing(folder / file_name) as draft:
                draft.write_bytes(data)
    return folder / "project.toml"

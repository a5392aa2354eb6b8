"""Makes the models and textures under assets/. Each module here with a `generate` fills the folder
of its own name. Run `make assets`, or `python3 assets/generator NAME...` for some of them."""

import importlib
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def main(names: list[str]) -> None:
    modules = sorted(path.stem for path in HERE.glob("[a-z]*.py"))
    for name in names or modules:
        module = importlib.import_module(name)
        if hasattr(module, "generate"):
            folder = HERE.parent / name
            folder.mkdir(exist_ok=True)
            module.generate(folder)
            print(f"assets/{name}")


if __name__ == "__main__":
    main(sys.argv[1:])

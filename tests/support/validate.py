"""Prints "valid" or "invalid" for each scene: validate.py SCHEMA SCENE..."""

import json
import re
import sys
from pathlib import Path

import jsonschema

STRING = r'("(?:[^"\\]|\\.)*")'
COMMENT = r"//[^\n]*|/\*.*?\*/"
TRAILING_COMMA = r",(?=\s*[\]}])"


def load_scene(path: str) -> object:
    text = Path(path).read_text(encoding="utf-8")
    for extra in (COMMENT, TRAILING_COMMA):
        text = re.sub(f"{STRING}|{extra}", lambda match: match[1] or "", text, flags=re.S)
    return json.loads(text)


def main(schema_path: str, *scenes: str) -> None:
    schema = json.loads(Path(schema_path).read_text(encoding="utf-8"))
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for scene in scenes:
        error = jsonschema.exceptions.best_match(validator.iter_errors(load_scene(scene)))
        verdict = f"invalid: {error.json_path}: {error.message:.200}" if error else "valid"
        print(f"{scene}: {verdict}")


if __name__ == "__main__":
    main(*sys.argv[1:])

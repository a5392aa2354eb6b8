"""Prints "valid" or "invalid" for each scene: validate.py SCHEMA SCENE..."""
import json
import re
import sys

import jsonschema

STRING = r'("(?:[^"\\]|\\.)*")'


def load_scene(path):
    with open(path, encoding="utf-8") as file:
        text = file.read()
    for extra in (r"//[^\n]*|/\*.*?\*/", r",(?=\s*[\]}])"):  # comments, then trailing commas
        text = re.sub(f"{STRING}|{extra}", lambda match: match[1] or "", text, flags=re.S)
    return json.loads(text)


with open(sys.argv[1], encoding="utf-8") as schema_file:
    schema = json.load(schema_file)
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema)
for scene in sys.argv[2:]:
    error = jsonschema.exceptions.best_match(validator.iter_errors(load_scene(scene)))
    print(f"{scene}: invalid: {error.json_path}: {error.message:.200}" if error else f"{scene}: valid")

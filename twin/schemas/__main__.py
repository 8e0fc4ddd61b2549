import json
from pathlib import Path

from firetwin.twin.schemas.generation import generate

for name, schema in generate().items():
    Path(__file__).with_name(f"{name}.json").write_text(json.dumps(schema, indent=2) + "\n", encoding="utf-8")

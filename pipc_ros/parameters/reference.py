"""Write the reference page: ``python -m pipc_ros.parameters.reference > docs/parameters.md``."""

import json
from collections.abc import Iterable

from pipc_ros.parameters import planning, ros
from pipc_ros.parameters.config import Config
from pipc_ros.parameters.files import FORMAT_VERSION
from pipc_ros.parameters.parameter import Parameter

_INTRODUCTION = f"""\
# Parameters

<!-- Generated from the schema by `python -m pipc_ros.parameters.reference`. -->

The same names serve `Config`, `--set name=value`, parameter files and the nodes, where all but the
read-only ones apply live. [The planner's page](planner.md#tuning) says which to change first.

A file is an ordinary ROS 2 parameter file. Sections for other nodes are passed over, a misspelt
name is refused, and `format_version` may be left out.

```yaml
/**:
  ros__parameters:
    format_version: {FORMAT_VERSION}
    obstacles: {{margin: 0.08}}
```

The defaults suit an arm. A base starts from `config/planar.yaml`, and `config/paper_*.yaml` hold
the paper's values.
"""


def render() -> str:
    """Return the page as Markdown."""
    sections = {
        "Planning and control": planning.PARAMETERS,
        "The planner and controller nodes": ros.PARAMETERS,
        "The simulator node": ros.SIMULATOR,
    }
    tables = (f"## {title}\n\n{_table(parameters)}" for title, parameters in sections.items())
    return "\n".join([_INTRODUCTION, *tables])


def _table(parameters: Iterable[Parameter]) -> str:
    base = Config.bundled("planar").as_dict()
    lines = ["| Name | Default | Allowed | Meaning |", "|---|---|---|---|"]
    for parameter in parameters:
        default = f"`{json.dumps(parameter.default)}`"
        if (
            parameter not in ros.SIMULATOR
            and base.get(parameter.name, parameter.default) != parameter.default
        ):
            default += f" (base: `{json.dumps(base[parameter.name])}`)"
        allowed = ", ".join(parameter.choices)
        if parameter.range:
            allowed = f"{parameter.range[0]:g} to {parameter.range[1]:g} {parameter.unit}".strip()
        meaning = parameter.description + " Read-only." * parameter.read_only
        lines.append(f"| `{parameter.name}` | {default} | {allowed} | {meaning} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(render(), end="")

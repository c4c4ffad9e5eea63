import re
from pathlib import Path


def test_the_code_in_the_python_guide_runs_and_reaches_its_goals():
    guide = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", guide, re.DOTALL):
        exec(block, names)
    assert names["agent"].status == "reached"

import pytest

from pipc_ros import Config, PipcError
from pipc_ros.parameters import SCHEMA


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "params.yaml").write_text(text)
        return Config.load(tmp_path / "params.yaml")

    return load


def test_every_default_obeys_its_own_rule_and_every_number_has_a_range():
    for parameter in SCHEMA.values():
        assert parameter.check(parameter.default) == parameter.default
        assert parameter.range or isinstance(parameter.default, bool | str | tuple)


@pytest.mark.parametrize("robot", ["planar", "wam", "pr2"])
def test_the_papers_presets_switch_the_additions_off(robot):
    for name in ("prediction.enabled", "route.enabled", "safety.enabled", "seeds.count"):
        assert Config.bundled(robot)[name]
        assert not Config.bundled(f"paper_{robot}")[name]


def test_an_unknown_preset_lists_the_others():
    with pytest.raises(PipcError, match="planar, pr2, wam"):
        Config.bundled("../wam")


def test_replace_copies_and_converts():
    original = Config()
    changed = original.replace({"horizon.duration": 2, "seeds.count": 50.0, "goal.std": "1e-4"})
    assert original == Config() != changed
    values = [changed[name] for name in ("horizon.duration", "seeds.count", "goal.std")]
    assert repr(values) == "[2.0, 50, 0.0001]"


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"horizon.duration": 0}, "horizon.duration must be from 0.02 to 200 s"),
        ({"horizon.step": -0.1}, "horizon.step must be from"),
        ({"horizon.step": 1.9}, r"horizon.step \(1.9 s\) must not exceed horizon.duration"),
        ({"obstacles.margin": float("nan")}, "finite"),
        ({"obstacles.margin": True}, "a number"),
        ({"seeds.count": 1.5}, "whole number"),
        ({"route.enabled": "no"}, "true or false"),
        ({"solver.backend": "ceres"}, "one of auto, gtsam"),
        ({"obstacles.margn": 0.1}, "'obstacles.margn'.*did you mean.*obstacles.margin"),
    ],
)
def test_a_bad_value_is_refused_with_its_rule(changes, rule):
    with pytest.raises(PipcError, match=rule):
        Config().replace(changes)


def test_a_file_may_nest_names_and_hold_other_nodes(load):
    config = load("""
/**: {ros__parameters: {use_sim_time: true, obstacles: {margin: 0.2}, goal.std: 1e-4}}
pipc: {planner: {ros__parameters: {seeds: {count: 7}}}}
/amcl: {ros__parameters: {alpha1: 0.2}}
""")
    assert config == Config().replace({"obstacles.margin": 0.2, "goal.std": 1e-4, "seeds.count": 7})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("obstacles: {margin: 0.2}", "no ros__parameters section"),
        ("/amcl: {ros__parameters: {a: 1}}", "only for /amcl"),
        ("/**: {ros__parameters: {format_version: 2}}", "format_version is 2"),
        ("/**: {ros__parameters: [1]}", "must hold names and values"),
        ("/**: {ros__parameters: {horizon: {stp: 0.2}}}", "did you mean"),
        (
            "planner: {ros__parameters: {goal.std: 1}}\n"
            "controller: {ros__parameters: {goal.std: 2}}",
            "goal.std differs",
        ),
    ],
)
def test_a_bad_file_is_named_with_the_cause(load, text, cause):
    with pytest.raises(PipcError, match=f"params.yaml.*{cause}"):
        load(text)

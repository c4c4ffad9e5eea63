import os

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from pipc_ros._files import MAX_YAML_BYTES, read_text, read_yaml, suggest
from pipc_ros.errors import ConfigError, SceneError

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "café 1.YAML"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
)
def test_encodings_and_line_ends_give_the_same_text(saved, encoding, newline):
    text = "name: Büro\nsize: 3\n"
    assert read_text(saved(text.replace("\n", newline).encode(encoding))) == text


def test_a_code_page_is_not_guessed_unless_xml_declares_it(saved):
    with pytest.raises(ConfigError, match=r"line 2: byte 0xfc is not UTF-8; save"):
        read_text(saved("a\nBüro".encode("cp1252")), ConfigError)
    xml = '<?xml version="1.0" encoding="ISO-8859-1"?><a name="Büro"/>'
    assert read_text(saved(xml.encode("latin-1"))) == xml


def test_what_is_not_a_small_text_file_is_refused(saved, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, cause in [
        (tmp_path / "absent", "No such file"),
        (tmp_path, "not a regular file"),
        (tmp_path / "pipe", "not a regular file"),
        (saved(b"\x01\x02\x03\x04\x00"), "not a text file"),
    ]:
        with pytest.raises(SceneError, match=cause):
            read_yaml(path)
    with pytest.raises(SceneError, match="more than the limit"):
        read_yaml(saved("#" * (MAX_YAML_BYTES + 1)))


def test_numbers_are_read_as_people_mean_them(saved):
    text = "a:\t[1e-4, 1E3, -.5, 5., 010, 0x1f, 1:30, 2024-01-02, '7']\t\n"
    assert read_yaml(saved(text)) == {
        "a": [1e-4, 1e3, -0.5, 5.0, 10, 31, "1:30", "2024-01-02", "7"]
    }
    assert yaml.safe_load("1e-4") == "1e-4"  # Other users of PyYAML are left alone.


def test_no_break_spaces_from_a_web_page_are_spaces(saved):
    assert read_yaml(saved("a:\n  b: [1, 2] \n  c : x".replace(" ", "\xa0"))) == {
        "a": {"b": [1, 2], "c": "x"}
    }


def test_aliases_and_merges_work(saved):
    assert read_yaml(saved("a: &x {k: 1, j: 1}\nb: {<<: *x, j: 2}"))["b"] == {"k": 1, "j": 2}


LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k},' * 9}]\n" for k in range(12))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: 'a' repeats line 1"),
        ("a: 1\nb: [1, 2", "line 2: while parsing a flow sequence"),
        ("a: 1\n---\nb: 2", "line 2: expected a single document"),
        ("a:\n\tb: 1", "line 2: .*indent with spaces"),
        ("a: &x [*x]", "contains itself"),
        (LAUGHS, "with aliases expanded"),
        ("[" * 2000, "nested more than"),
        ("a: !!python/name:os.getcwd", "could not determine a constructor"),
        ("a: !!int x", "'x' is not a valid int"),
        ("a: 1\nb: \x07", r"line 2: YAML does not allow U\+0007"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_yaml_names_the_line_and_the_cause(saved, text, message):
    with pytest.raises(SceneError, match=message):
        read_yaml(saved(text))


names = st.text("abcé _", min_size=1)
documents = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | names,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(names, inner, max_size=4),
    max_leaves=8,
)


@seeded
@given(documents, st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_what_pyyaml_writes_comes_back(saved, document, encoding):
    text = yaml.safe_dump(document, allow_unicode=True).replace("\n", "\r\n")
    assert read_yaml(saved(text.encode(encoding))) == document


@seeded
@given(st.binary(max_size=30) | st.text("a1:-[]{},&*!?<|>'\"\\%U \t\n", max_size=30))
def test_any_bytes_give_a_value_or_one_line(saved, content):
    try:
        read_yaml(path := saved(content))
    except SceneError as error:
        assert str(error).startswith(str(path)) and "\n" not in str(error)


def test_suggestions():
    assert suggest("Marign", ["std", "margin"]) == "; did you mean 'margin'?"
    assert suggest("colour", ["std", "margin"]) == ""

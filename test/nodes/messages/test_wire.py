import numpy as np
import pytest
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import JointState

from pipc_ros.nodes.messages import wire
from pipc_ros.nodes.messages.fields import header, seconds
from pipc_ros.nodes.messages.wire import JointReader, JointWriter


def state(rng, names, frame="", arrays=(1, 1, 1)):
    q, v, effort = (rng.normal(size=len(names) * present).tolist() for present in arrays)
    stamped = header(rng.uniform(0, 2e9), frame)
    return JointState(header=stamped, name=names, position=q, velocity=v, effort=effort)


def assert_read(reader, message):
    time, names, q, v = reader.read(serialize_message(message))
    assert (time, list(names)) == (seconds(message.header.stamp), list(message.name))
    assert (list(q), list(v)) == (list(message.position), list(message.velocity))


@pytest.mark.parametrize("arrays", [(1, 1, 1), (1, 1, 0), (1, 0, 0), (1, 0, 1), (0, 0, 0)])
def test_only_the_first_message_of_each_driver_needs_rclpy(arrays, monkeypatch):
    rng, reader = np.random.default_rng(0), JointReader()
    # Every alignment, and drivers whose messages are of one length.
    drivers = [(["é" + "j" * n, "k"], "f" * (n // 2)) for n in range(9)]
    drivers += [(["a", "b"], ""), (["b", "a"], ""), ([], "")]
    for driver in drivers:
        assert_read(reader, state(rng, *driver, arrays))
    monkeypatch.delattr(wire, "deserialize_message")
    for driver in drivers:
        assert_read(reader, state(rng, *driver, arrays))


def test_a_message_that_is_cut_short_is_refused():
    reader, data = JointReader(), serialize_message(state(np.random.default_rng(0), ["a", "b"]))
    reader.read(data)
    with pytest.raises(RuntimeError):
        reader.read(data[:-12])


@pytest.mark.parametrize("efforts", [0, 2])
@pytest.mark.parametrize("name", ["j" * n for n in (1, 4, 5, 8)])
def test_rclpy_reads_what_is_written(name, efforts):
    writer, (q, v, effort) = JointWriter([name, "k"], bool(efforts)), np.arange(6.0).reshape(3, 2)
    message = deserialize_message(writer.write(12.25, q, v, effort[:efforts]), JointState)
    assert message == JointState(
        header=header(12.25),
        name=[name, "k"],
        position=[0.0, 1.0],
        velocity=[2.0, 3.0],
        effort=[4.0, 5.0][:efforts],
    )


def test_another_encoding_is_left_to_rclpy(monkeypatch):
    monkeypatch.setattr(wire, "_CDR", b"\x00\x07")
    reader, rng = JointReader(), np.random.default_rng(0)
    for _ in range(2):
        assert_read(reader, state(rng, ["a"]))
    message = JointWriter(["a"], efforts=True).write(1.0, *np.eye(3)[:, :1])
    assert (list(message.name), list(message.position)) == (["a"], [1.0])

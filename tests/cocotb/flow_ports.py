"""cocotbext-axi drives the flow filter's stream, memory and register ports. The filter keeps its
own time, and the offsets come from the design's C header."""

import itertools
import os
import random
import re
import struct
from collections.abc import Iterator

import cocotb
from cocotb.clock import Clock
from cocotb.handle import HierarchyObject
from cocotb.triggers import ClockCycles, Timer
from cocotb.utils import get_sim_time
from cocotbext.axi import (AxiBus, AxiLiteBus, AxiLiteMaster, AxiRam, AxiStreamBus, AxiStreamFrame,
                           AxiStreamSink, AxiStreamSource)

with open(os.environ["REGISTERS"], encoding="ascii") as header:
    C = {name: int(value, 0)
         for name, value in re.findall(r"#define NFASIEVE_(\w+) (0x\w+?|\d+)u?\s", header.read())}

SYN, ACK = 0x02, 0x10
LOOK_BACK_US = 6


def tcp(flow: int, payload: bytes, flags: int = ACK, back: bool = False) -> bytes:
    ends = [(bytes([10, 0, 0, flow]), 40000 + flow), (bytes([192, 0, 2, 1]), 80)]
    (source, source_port), (target, target_port) = ends[::-1] if back else ends
    ip = struct.pack("!BBHIBBH", 0x45, 0, 40 + len(payload), 0, 64, 6, 0) + source + target
    segment = struct.pack("!HHIIBBHHH", source_port, target_port, 0, 0, 0x50, flags, 0, 0, 0)
    return bytes(12) + b"\x08\x00" + ip + segment + payload


def pauses(dice: random.Random) -> Iterator[bool]:
    return itertools.cycle([dice.random() < 0.2 for _ in range(101)])


class Filter:
    def __init__(self, dut: HierarchyObject, dice: random.Random) -> None:
        clocking = {"clock": dut.aclk, "reset": dut.aresetn, "reset_active_level": False}
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), **clocking)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), **clocking)
        self.host = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axil"), **clocking)
        self.memory = AxiRam(AxiBus.from_prefix(dut, "m_axi"), size=2**14, **clocking)
        writing, reading = self.memory.write_if, self.memory.read_if
        for port in (self.source, self.sink, writing.aw_channel, writing.w_channel,
                     writing.b_channel, reading.ar_channel, reading.r_channel):
            port.set_pause_generator(pauses(dice))

    async def send(self, frames: list[bytes]) -> None:
        for frame in frames:
            await self.source.send(AxiStreamFrame(frame))
        await self.source.wait()

    async def expect(self, frames: list[bytes]) -> None:
        for frame in frames:
            assert bytes((await self.sink.recv()).tdata) == frame

    async def frames(self, counter: str) -> int:
        return await self.host.read_qword(C["FLOW_REG_" + counter])


@cocotb.test(timeout_time=200, timeout_unit="us")
async def flows_pass_whole(dut: HierarchyObject) -> None:
    dice = random.Random(1)
    dut.aresetn.value = 0
    cocotb.start_soon(Clock(dut.aclk, 5, "ns").start())
    await ClockCycles(dut.aclk, 8)
    ports = Filter(dut, dice)
    await ClockCycles(dut.aclk, 2)
    dut.aresetn.value = 1
    await ClockCycles(dut.aclk, 8)

    host = ports.host
    assert await host.read_dword(C["REG_IDENTITY"]) == C["FLOW_IDENTITY"]
    assert await host.read_dword(C["REG_DESIGN_ID"]) == C["DESIGN_ID"]
    assert await host.read_dword(C["FLOW_REG_LOOK_BACK"]) == 500000
    await host.write_dword(C["FLOW_REG_LOOK_BACK"], LOOK_BACK_US)
    await host.write_byte(C["FLOW_REG_LOOK_BACK"] + 1, 0)
    assert await host.read_dword(C["FLOW_REG_LOOK_BACK"]) == LOOK_BACK_US

    # Too long before its flow's match.
    await ports.send([tcp(1, b"early")])
    await Timer(2 * LOOK_BACK_US, "us")

    # The odd flows match at their end, and so pass whole. Several rounds take the line round.
    sent = 1
    for first in range(0, 24, 6):
        flows = range(first, first + 6)
        frames = [(f, tcp(f, b"", SYN)) for f in flows]
        frames += [(f, tcp(f, b"." * dice.randrange(500), back=dice.random() < 0.5))
                   for f in dice.choices(flows, k=20)]
        frames += [(f, tcp(f, b"needle" if f % 2 else b"needl", back=True)) for f in flows]
        passing = [frame for i, (f, frame) in enumerate(frames) if f % 2 or i < len(flows)]
        started = get_sim_time("us")
        await ports.send([frame for _, frame in frames])
        await ports.expect(passing[:1])
        assert LOOK_BACK_US <= get_sim_time("us") - started <= LOOK_BACK_US + 3
        await ports.expect(passing[1:])
        sent += len(frames)
    assert b"needle" in ports.memory.read(0, 2**14)
    assert await ports.frames("RECEIVED") == sent
    assert await ports.frames("MATCHED") == 12
    assert await ports.frames("CONTROL") == 12
    assert await ports.frames("MARKED") + await ports.frames("DROPPED") == sent - 12

    await host.write_dword(C["FLOW_REG_MODE"], C["FLOW_MODE_OFF"])
    await ports.send([tcp(100, b"hay")])
    await ports.expect([tcp(100, b"hay")])
    assert await ports.frames("UNFILTERED") == 1
    await host.write_dword(C["FLOW_REG_MODE"], 0)

    # Headers that the walker cannot follow to their end suspend filtering, until the host resumes.
    deep = bytes(12) + b"\x81\x00\x00\x01" * 150 + tcp(101, b"hay")[12:]
    await ports.send([deep, tcp(102, b"hay")])
    await ports.expect([deep, tcp(102, b"hay")])
    assert await host.read_dword(C["FLOW_REG_STATUS"]) & C["FLOW_STATUS_MISSED"]
    await host.write_dword(C["REG_CONTROL"], C["CONTROL_RESUME"] | C["CONTROL_CLEAR"])
    await ports.send([tcp(102, b"hay"), tcp(1, b"still marked")])
    await ports.expect([tcp(1, b"still marked")])
    assert await host.read_dword(C["FLOW_REG_STATUS"]) == C["FLOW_STATUS_READY"]
    assert await ports.frames("DROPPED") == 1

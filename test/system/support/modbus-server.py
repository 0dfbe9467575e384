"""A pymodbus RTU server on a pty. Slave 247 holds a Yakhont-4I's registers, and slave 5 is an ordinary device."""
import sys

from pymodbus.datastore import ModbusSequentialDataBlock as Block, ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartSerialServer
from pymodbus.transaction import ModbusRtuFramer

panel = [9, 247, 4, 3, 5, 2, 4, 0x0319, 5, 6, 3, 4, 0x0A85, 0, 0, 0]
slaves = {
    247: ModbusSlaveContext(hr=Block(0, panel), zero_mode=True),
    5: ModbusSlaveContext(
        co=Block(0, [False] * 40),
        di=Block(0, [index % 3 == 0 for index in range(40)]),
        hr=Block(0, [0] * 200),
        ir=Block(0, [65535 - index for index in range(200)]),
        zero_mode=True,
    ),
}
StartSerialServer(context=ModbusServerContext(slaves, single=False), framer=ModbusRtuFramer, port=sys.argv[1], baudrate=9600)

# An AgentX subagent on pyagentx: python3 pyagentx-subagent.py SOCKET ROOT ROWS
#
# Below ROOT it serves
#   .1.0        INTEGER, writable, 7 at first
#   .2.1.1.ROW  INTEGER       ROW
#   .2.1.2.ROW  OCTET STRING  "py-ROW"
#   .2.1.3.ROW  Counter64     ROW * 2^32
# Each value that is committed is printed. After a commit of 99 it is busy for a while before it reads again.
import sys
import time

import pyagentx
from pyagentx.network import Network

pyagentx.SOCKET_PATH, root, rows = sys.argv[1:]
busy_for = []


class Objects(pyagentx.Updater):
    def update(self):
        self.set_INTEGER('1.0', 7)
        for row in range(1, int(rows) + 1):
            self.set_INTEGER(f'2.1.1.{row}', row)
            self.set_OCTETSTRING(f'2.1.2.{row}', f'py-{row}')
            self.set_COUNTER64(f'2.1.3.{row}', row << 32)


class Setting(pyagentx.SetHandler):
    def commit(self, oid, value):
        print('committed', value, flush=True)
        if value == 99:
            busy_for.append(0.2)


def take_updates(network, original=Network._get_updates):
    """Runs between two reads, once it has registered. The sleep stands for the sorting of a large table."""
    if busy_for:
        time.sleep(busy_for.pop())
    was_empty = not network.data
    original(network)
    if was_empty and network.data:
        print('ready', flush=True)


Network._get_updates = take_updates
agent = pyagentx.Agent()
agent.register(root, Objects, freq=3600)
agent.register_set(f'{root}.1.0', Setting)
agent.start()

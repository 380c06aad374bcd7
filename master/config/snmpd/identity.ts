import { readFile } from 'node:fs/promises';
import { hostname, networkInterfaces } from 'node:os';
import { parseIpAddress } from '../../../sdk/smi/ip-address.js';
import { parseHex } from '../credentials.js';
import type { Conf, Line } from './conf.js';
import { at, type Draft } from './document.js';
import { resolveHost } from './sources.js';
import { octets, splitWords, usage } from './words.js';

/** RFC 3411 5: Net-SNMP's enterprise number with the high bit set. The format follows. */
const PREFIX = Buffer.from('80001f88', 'hex');
const Format = { ipv4: 1, mac: 3, text: 4 } as const;
const MAX_TEXT_BYTES = 27;

const inFormat = (format: number, bytes: Uint8Array) => Buffer.concat([PREFIX, Uint8Array.of(format), bytes]);

interface Identity {
  readonly id: Buffer;
  readonly line: Line;
}

/** The engine ID that snmpd would have, if the files tell, and the boots that it has counted. */
export async function readIdentity(conf: Conf): Promise<{ id?: Buffer; draft: Record<string, Draft> }> {
  const found: { fixed?: Identity; stored?: Identity; type?: Line; boots?: Line } = {};
  let nic = 'eth0';
  await conf.read({
    engineID(line) {
      // Quotes are part of it.
      const text = Buffer.from(line.rest, line.recoded ? 'latin1' : 'utf8');
      if (text.length > MAX_TEXT_BYTES)
        throw new RangeError(`it is too long; give it ${MAX_TEXT_BYTES} bytes or fewer`);
      found.fixed = { id: inFormat(Format.text, text), line };
    },
    exactEngineID(line) {
      const id = parseHex(splitWords(line.rest).join(''));
      if (!id) throw usage('the ID in hex, such as 0x80007ed90501020304');
      found.fixed = { id, line };
    },
    engineIDType(line) {
      if (!/^[123]\b/.test(line.rest)) throw usage('1 or 2 for an IP address, or 3 for a MAC address');
      found.type = line;
    },
    engineIDNic: (line) => (nic = splitWords(line.rest)[0] ?? nic),
    oldEngineID: (line) => (found.stored = { id: octets(splitWords(line.rest)[0] ?? ''), line }),
    engineBoots: (line) => (found.boots = line),
  });

  const { fixed, stored, type, boots } = found;
  let identity = fixed ?? stored;
  if (type && !fixed) {
    const id = await (type.rest.startsWith('3') ? fromNic(nic) : fromAddress());
    if (id) identity = { id, line: type };
    else conf.warn(type, `this host has no such address, so the engine ID is ${stored ? 'the stored one' : 'random'}`);
  }
  if (!identity) return { draft: {} };
  const { id, line } = identity;
  const isSame = !stored || stored.id.equals(id);
  if (!isSame) conf.warn(line, `this is not the ID at ${conf.locate(stored.line.id)}, so stored users cannot log in`);
  const engineBoots = boots && isSame ? at(boots, splitWords(boots.rest)[0]) : undefined;
  return { id, draft: { engineId: at(line, `0x${id.toString('hex')}`), engineBoots } };
}

/** snmpd takes the IPv4 address for type 2 as well. */
async function fromAddress(): Promise<Buffer | undefined> {
  const bytes = parseIpAddress((await resolveHost(hostname(), 4))[0] ?? '');
  return bytes && inFormat(Format.ipv4, bytes);
}

async function fromNic(nic: string): Promise<Buffer | undefined> {
  // Node lists only interfaces that are up and have an address.
  const listed = networkInterfaces()[nic]?.[0]?.mac;
  const bytes = parseHex(listed ?? (await readFile(`/sys/class/net/${nic}/address`, 'utf8').catch(() => '')));
  return bytes?.length === 6 ? inFormat(Format.mac, bytes) : undefined;
}

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ValueCodec } from '../../../sdk/smi/typed-value.js';
import { LineBuffer } from '../../../subagents/scripts/line-buffer.js';
import { parseAnswer } from '../../../subagents/scripts/pass-answer.js';
import { settingOf } from '../../../subagents/scripts/pass-set.js';

const WORDS = 'string integer integer64 unsigned counter counter64 octet opaque gauge objectid timeticks ipaddress';
const latin1 = fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('latin1'));

test.each([
  ['integer', '4294967295', -1],
  ['string', 'caf\xe9\0x', Buffer.from('caf\xe9\0x', 'latin1')],
  ['objectid', '', '0.0'],
])('%s %j, which snmpd garbles', (type, text, value) => {
  expect(parseAnswer(['.1.3.6', type, text]).value.value).toEqual(value);
});

test.each([
  [['hello'], 'is no OID'],
  [['.1.3.4294967296', 'integer', '1'], 'is no OID'],
  [[`.1${'.1'.repeat(128)}`, 'integer', '1'], 'is no OID'],
  [['.1.3.6', 'integer'], 'too little'],
  [['.1.3.6', 'float', '1.5'], '"float" is no type'],
  [['.1.3.6', 'ipaddress', '1.2.3.300'], 'is no ipaddress'],
  [['.1.3.6', 'objectid', 'sysDescr.0'], 'is no objectid'],
])('%j is a fault', (lines, fault) => {
  expect(parseAnswer(lines)).toEqual({ kind: 'fault', fault: expect.stringContaining(fault) });
});

test('whatever a script prints is a value that can be sent, or none', () => {
  const codec = new ValueCodec(() => 0);
  const text = fc.oneof(latin1, fc.stringMatching(/^-?[0-9.]{1,30}$/), fc.ipV4(), fc.bigInt().map(String));
  const lines = fc.tuple(fc.oneof(fc.constant('.1.3.6'), text), fc.constantFrom(...WORDS.split(' ')), text);
  fc.assert(
    fc.property(lines, (printed) => {
      const answer = parseAnswer(printed);
      if (answer.kind === 'value') expect(() => codec.encode(answer.name, answer.value)).not.toThrow();
      else expect(['none', 'fault']).toContain(answer.kind);
    }),
  );
});

test('any bytes are set as one printable line, which reads back the same', () => {
  fc.assert(
    fc.property(fc.oneof(latin1, fc.string()), (written) => {
      const value = Buffer.from(written, 'latin1');
      const { word, text } = settingOf({ type: 'OctetString', value });
      expect(text).toMatch(/^[ -~]*$/);
      expect(Buffer.from(parseAnswer(['.1.3', word, text]).value.value)).toEqual(value);
    }),
  );
});

test('lines do not depend on how the output is cut', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(latin1, fc.constant('\n'))), (chunks) => {
      const buffer = new LineBuffer();
      const lines = [];
      for (const chunk of chunks) {
        buffer.push(Buffer.from(chunk, 'latin1'));
        for (let line = buffer.shift(); line !== undefined; line = buffer.shift()) lines.push(line);
      }
      expect(lines).toEqual(chunks.join('').split('\n').slice(0, -1));
    }),
  );
});

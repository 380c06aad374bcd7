import { deepEqual, equal, ok } from 'node:assert/strict';
import { valueFault } from '../../../master/dispatch/answer-checks.js';
import { ValueCodec } from '../../../sdk/smi/typed-value.js';
import { LIMITS } from '../../../subagents/scripts/limits.js';
import { LineBuffer } from '../../../subagents/scripts/line-buffer.js';
import { answerLength, parseAnswer } from '../../../subagents/scripts/pass-answer.js';
import { settingOf } from '../../../subagents/scripts/pass-set.js';
import { BASE, fromWire } from '../../support/varbinds.js';
import { inChunks, mutateBytes } from '../mutation/bytes.js';
import { mutateText } from '../mutation/text.js';

const VALUES = {
  string: 'some "text"',
  integer: '-42',
  integer64: '-9000000000',
  unsigned: '7',
  counter: '4294967295',
  counter64: '18446744073709551615',
  gauge: ' 12',
  timeticks: '100',
  octet: '00 ff 0x1a',
  opaque: '9f 78 04',
  objectid: '.1.3.6.1.2.1.1',
  ipaddress: '192.0.2.1',
};
const WORDS = [...Object.keys(VALUES), 'NONE', 'PONG', 'DONE', 'not-writable', 'ff '.repeat(LIMITS.valueBytes + 1)];
const codec = new ValueCodec(() => 0);

function linesIn(chunks) {
  const buffer = new LineBuffer();
  const lines = [];
  for (const chunk of chunks) {
    buffer.push(chunk);
    for (let line = buffer.shift(); line !== undefined; line = buffer.shift()) lines.push(line);
  }
  return lines;
}

/** What a script has printed can be sent to a manager, and means the same if a set gives it to a script that echoes it. */
function checkValue({ name, value }) {
  const varbind = codec.encode(name, value);
  equal(valueFault(varbind), undefined);
  ok(!(varbind.value?.length > LIMITS.valueBytes), 'the value is too long');
  if (value.value.length > LIMITS.setBytes) return;
  const { word, text } = settingOf(value);
  ok(/^[ -~]*$/.test(text), 'a setting could end its line');
  deepEqual(fromWire(codec.encode(name, parseAnswer([name.join('.'), word, text]).value)), fromWire(varbind));
}

/** A script's answers, from the bytes of its pipe to varbinds. */
export default {
  name: 'pass-persist',
  round: 1000,
  start: () => ({
    attempt(random) {
      const [type, text] = random.pick(Object.entries(VALUES));
      const intact = [`.${BASE}.1.0`, type, text];
      const at = random.pick([0, 1, 2, 2, 2]);
      const printed = intact.with(at, mutateText(random, intact[at], WORDS));
      const changed = Buffer.from(printed.map((line) => line + random.pick(['\n', '\n', '\r\n'])).join(''));
      const bytes = (random.chance(0.2) ? mutateBytes(random, changed) : changed).subarray(0, LIMITS.outputBytes);
      const lines = linesIn(inChunks(random, bytes));
      deepEqual(lines, bytes.toString('latin1').split('\n').slice(0, -1));

      const answer = parseAnswer(lines.slice(0, answerLength(lines[0] ?? '')));
      if (answer.kind === 'value') checkValue(answer);
      if (answer.kind === 'fault') ok(/^[^\n\r]{1,400}$/.test(answer.fault), 'a fault is not one short line');
      return answer.kind === 'value';
    },
  }),
};

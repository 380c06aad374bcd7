import { deepEqual, equal, ok } from 'node:assert/strict';
import { vi } from 'vitest';
import { valueFault } from '../../../master/dispatch/answer-checks.js';
import { errorName } from '../../../sdk/agentx/pdu.js';
import { compareOids, isWithin } from '../../../sdk/smi/oid.js';
import { ValueCodec } from '../../../sdk/smi/typed-value.js';
import { isException } from '../../../sdk/smi/varbind.js';
import { serveBranches } from '../../../subagents/scripts/branches.js';
import { LIMITS } from '../../../subagents/scripts/limits.js';
import { LineBuffer } from '../../../subagents/scripts/line-buffer.js';
import { answerLength, parseAnswer } from '../../../subagents/scripts/pass-answer.js';
import { passBranch } from '../../../subagents/scripts/pass-branch.js';
import { PassPersist } from '../../../subagents/scripts/pass-persist.js';
import { settingOf } from '../../../subagents/scripts/pass-set.js';
import { bareObjects, readPdu, testSetPdu } from '../../sdk/support/objects.js';
import { settle, until, useFakeClock } from '../../support/fake-clock.js';
import { BASE, fromWire, oid } from '../../support/varbinds.js';
import { inChunks, mutateBytes } from '../mutation/bytes.js';
import { mutateText } from '../mutation/text.js';
import { StandInScript } from '../stand-in-script.js';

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

function checkParsing(random, bytes) {
  const lines = linesIn(inChunks(random, bytes));
  deepEqual(lines, bytes.toString('latin1').split('\n').slice(0, -1));
  const answer = parseAnswer(lines.slice(0, answerLength(lines[0] ?? '')));
  if (answer.kind === 'value') checkValue(answer);
  if (answer.kind === 'fault') ok(/^[^\n\r]{1,400}$/.test(answer.fault), 'a fault is not one short line');
}

/** So short that all the hangs of a case together end before the SDK would give a request up. */
const TIMEOUT = 0.25;
/** Ends the pause after any number of crashes, and renews a script's share of the log. */
const REST_MS = 60_000;
const below = (arcs) => `${BASE}.${arcs}`;
/** Each script's instances by its root. The second lies within the first, and hides two of its instances. */
const SCRIPTS = {
  [below(1)]: ['1.1.0', '1.2.1', '1.2.9', '1.3.0', '1.3.1'].map(below),
  [below('1.2')]: ['1.2.3', '1.2.4'].map(below),
  [below(2)]: ['2.0'].map(below),
};
const SERVED = ['1.1.0', '1.2.3', '1.2.4', '1.3.0', '1.3.1', '2.0'].map(below);
const NAMES = [BASE, below(3), ...Object.entries(SCRIPTS).flat(2)];
const FLOOD = Buffer.alloc(LIMITS.outputBytes + 1, 'y');

function mutated(random, intact) {
  const [type, text] = random.pick(Object.entries(VALUES));
  const lines = intact.length === 3 ? [intact[0], type, text] : intact;
  const at = Math.min(random.pick([0, 1, 2, 2]), lines.length - 1);
  const changed = random.chance(0.25)
    ? lines.with(0, `.${random.pick(NAMES)}`)
    : lines.with(at, mutateText(random, lines[at], WORDS));
  const printed = Buffer.from(changed.map((line) => line + random.pick(['\n', '\n', '\r\n'])).join(''));
  const bytes = (random.chance(0.2) ? mutateBytes(random, printed) : printed).subarray(0, LIMITS.outputBytes);
  checkParsing(random, bytes);
  return bytes;
}

/** What a script does in place of printing the `intact` lines. */
function misbehaviour(random, intact) {
  const whole = Buffer.from(`${intact.join('\n')}\n`);
  if (random.chance(0.6)) return { chunks: inChunks(random, mutated(random, intact)) };
  return random.either(
    () => ({ chunks: [] }),
    () => ({ chunks: [whole.subarray(0, random.between(0, whole.length))], exits: true }),
    () => ({ chunks: [whole, mutated(random, intact)] }),
    () => ({ chunks: [whole], late: random.pick([whole, Buffer.from('PONG\n'), mutated(random, intact)]) }),
    () => ({ chunks: [Buffer.from('PONG\n'), whole] }),
    () => ({ chunks: [FLOOD] }),
  );
}

/** The answers for one search range. */
function checkRange(type, start, varbinds) {
  let last = oid(start);
  for (const varbind of varbinds.filter((each) => !isException(each))) {
    const order = compareOids(varbind.name, last);
    ok(type === 'Get' ? order === 0 : order > 0, `${type} gave ${varbind.name.join('.')} after ${last.join('.')}`);
    ok(
      Object.keys(SCRIPTS).some((root) => isWithin(varbind.name, oid(root))),
      'a name is in no subtree',
    );
    equal(valueFault(varbind), undefined);
    last = varbind.name;
  }
}

function createRig() {
  useFakeClock();
  const rig = bareObjects();
  const surroundings = { log: rig.objects.tools.log, stopping: new AbortController().signal };
  const scripts = Object.entries(SCRIPTS).map(([root, names]) => {
    const script = new StandInScript(names);
    const options = { oid: root, command: ['stand-in'], timeout: TIMEOUT };
    return { script, branch: passBranch(options, new PassPersist(options, surroundings, () => script.start())) };
  });
  serveBranches(
    rig.objects,
    scripts.map(({ branch }) => branch),
  );

  /** Throws if the work does not end. */
  async function ended(work) {
    let results;
    Promise.all(work).then((all) => {
      results = all;
    });
    return until(() => results);
  }
  return { ...rig, scripts: scripts.map(({ script }) => script), ended };
}

async function read({ respond, logged }, random) {
  const type = random.pick(['Get', 'GetNext', 'GetBulk', 'GetBulk']);
  const starts = random.list(1, 2, () => random.pick(NAMES));
  const maxRepetitions = type === 'GetBulk' ? random.between(1, 8) : 0;
  const { error, varbinds } = await respond(readPdu(type, starts, { maxRepetitions }));
  if (error !== 0) {
    equal(errorName(error), 'genErr');
    ok(logged.join().includes('did not answer in time'), `a read failed, though no script hung: ${logged}`);
    return false;
  }
  ok(varbinds.length >= starts.length, 'a search range has no answer');
  for (const [i, start] of starts.entries()) {
    checkRange(
      type,
      start,
      varbinds.filter((_, at) => at % starts.length === i),
    );
  }
  return true;
}

async function set({ respond, phase, objects }, random) {
  const { error } = await respond(testSetPdu(Object.fromEntries(random.list(1, 2, () => [random.pick(SERVED), 7]))));
  const committed = error === 0 && (await phase('CommitSet')).length === 0;
  await phase(error === 0 && !committed ? 'UndoSet' : 'CleanupSet');
  await objects.responder.idle();
  return committed;
}

/** Whatever they did before, scripts that behave are served in full again. */
async function checkRecovery({ scripts, ended, respond }) {
  for (const script of scripts) script.behave();
  // A turn may outlast the request that it was for.
  do {
    vi.advanceTimersByTime(REST_MS);
    await settle();
  } while (vi.getTimerCount() > 0);
  const [{ varbinds }] = await ended([respond(readPdu('GetBulk', [BASE], { maxRepetitions: 9 }))]);
  deepEqual(
    varbinds.slice(0, -1).map(fromWire),
    SERVED.map((name) => [name, 'OctetString', name]),
  );
}

/** Three scripts, from the bytes of their pipes to the subagent's answers. A case is accepted if no request failed. */
export default {
  name: 'pass-persist',
  round: 100,
  start() {
    const rig = createRig();
    return {
      async attempt(random) {
        const rate = random.pick([0.05, 0.15, 0.5]);
        for (const script of rig.scripts) {
          script.misbehave = (intact) => (random.chance(rate) ? misbehaviour(random, intact) : undefined);
        }
        const requests = random.list(1, 3, (i) => (i === 0 && random.chance(0.2) ? set : read)(rig, random));
        const results = await rig.ended(requests);
        await checkRecovery(rig);
        for (const line of rig.logged.splice(0)) {
          ok(/^[^\n\r]{1,600}$/.test(line), 'a message is not one short line');
          ok(!line.includes('answer sooner'), "a request was ended by the SDK's timeout, and not by the script's");
        }
        return results.every(Boolean);
      },
    };
  },
};

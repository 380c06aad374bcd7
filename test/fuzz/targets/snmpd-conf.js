import { deepEqual, ok } from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseConfig } from '../../../master/config/load.js';
import { isSnmpdConf } from '../../../master/config/snmpd/detect.js';
import { importSnmpdFile, loadSnmpdFile } from '../../../master/config/snmpd/load.js';
import { createEngine } from '../../../master/engine.js';
import { OperatorError } from '../../../master/operator-error.js';
import { State } from '../../../master/state/state.js';
import { recordingLog } from '../../support/rig.js';
import { FOLDER } from '../confinement.js';
import { mutateBytes } from '../mutation/bytes.js';
import { mutateText, tokensOf } from '../mutation/text.js';

const LINES = readFileSync(new URL('../sample-snmpd.conf', import.meta.url), 'utf8')
  .trim()
  .split('\n');
const WORDS = [...new Set(tokensOf(LINES.join(' ')).filter((token) => /^[a-z]/i.test(token)))];
const FILE = join(FOLDER, 'snmpd.conf');

/** Each secret is another, and comes with its line up to its end. */
function someLines(random) {
  const secrets = [];
  const share = random.pick([0.05, 0.1, 0.4]);
  const lines = LINES.filter(() => random.chance(share)).map((template) =>
    template.split('SECRET').reduce((start, rest) => {
      const secret = `hush${secrets.length}secret`;
      secrets.push({ secret, start: start + secret });
      return start + secret + rest;
    }),
  );
  return { lines: ['sysName fuzz', ...lines], secrets };
}

/** A secret that a change has moved to another place in its line is no longer one. */
function checkMessages(messages, text, secrets) {
  const kept = secrets.filter(({ secret, start }) =>
    text
      .split('\n')
      .every((line) => !line.includes(secret) || (line.startsWith(start) && line.split(secret).length === 2)),
  );
  for (const message of messages) {
    ok(/^\S+:\d+: /.test(message), `a message names no line: ${message}`);
    ok(!/undefined|\[object /.test(message), `a message is garbled: ${message}`);
    for (const { secret } of kept) ok(!message.includes(secret), `a message has a secret: ${message}`);
  }
}

/** Without where it was written. */
function meaningOf(config) {
  const plain = (key, value) => {
    if (key === 'origin' || key === 'warnings') return undefined;
    return value instanceof Map ? [...value] : typeof value === 'bigint' ? String(value) : value;
  };
  return JSON.parse(JSON.stringify(config, plain));
}

const orRefusal = (work) => work.catch((error) => (error instanceof OperatorError ? error : Promise.reject(error)));

/** An snmpd.conf is refused with its line, or gives a configuration that an engine takes and `import` can write. */
export default {
  name: 'snmpd-conf',
  round: 25,
  async start() {
    mkdirSync(join(FOLDER, 'extra'), { recursive: true });
    writeFileSync(join(FOLDER, 'extra', 'more.conf'), 'view more included .1.3\n');
    const base = await parseConfig('listen: 1161', join(FOLDER, 'agentxd.yaml'));
    const engine = await createEngine(base, new State(), recordingLog().log);
    return {
      async attempt(random) {
        const { lines, secrets } = someLines(random);
        const changed = Buffer.from(mutateText(random, lines.join('\n'), WORDS));
        const bytes = random.chance(0.1) ? mutateBytes(random, changed) : changed;
        const loaded = await orRefusal(loadSnmpdFile(FILE, bytes));
        const isAccepted = !(loaded instanceof OperatorError);
        checkMessages(isAccepted ? loaded.warnings : loaded.message.split('\n'), bytes.toString(), secrets);
        if (!isAccepted) return false;

        await orRefusal(Promise.resolve(loaded).then(engine.configure));
        if (isSnmpdConf(bytes, FILE) && random.chance(0.3)) {
          writeFileSync(FILE, bytes);
          const { yaml } = await importSnmpdFile(FILE);
          deepEqual(meaningOf(await parseConfig(yaml, join(FOLDER, 'agentxd.yaml'))), meaningOf(loaded));
        }
        return true;
      },
      finish: () => engine.close(),
    };
  },
};

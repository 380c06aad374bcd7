import { deepEqual, equal, ok } from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { SnmpType } from '../../../master/message/snmp-pdu.js';
import { PRIV_PROTOCOLS } from '../../../master/security/usm/priv-protocols.js';
import { field, fieldsIn, pduField } from '../../support/naive-ber.js';
import { CIPHERS, HASHES, keysFor, LEVELS, readV3Message, v3Message } from '../../support/naive-usm.js';
import { ENGINE_ID, outcomeOf, userWith } from '../../support/v3-rig.js';
import { mutateBer, somePdu } from '../mutation/ber.js';
import { spliced } from '../mutation/bytes.js';
import { createServedRig, MAX_MESSAGE_SIZE } from '../served-rig.js';

const SALT = Buffer.from('saltsalt');
const securityOf = (message) => fieldsIn(fieldsIn(fieldsIn(fieldsIn(message)[0].contents)[2].contents)[0].contents);

/** Gives a changed message the right digest, where the change has left the old one's place. */
function signedAgain(changed, digest, { protocol, key }) {
  const at = changed.indexOf(digest);
  if (at < 0) return changed;
  const blank = spliced(changed, at, digest.length, Buffer.alloc(digest.length));
  return spliced(
    changed,
    at,
    digest.length,
    createHmac(protocol, key).update(blank).digest().subarray(0, digest.length),
  );
}

/** `isForged`: it was changed by someone without the keys. */
function someMessage(random, parts) {
  const { auth, priv } = parts.keys;
  const pdu = somePdu(random);
  if (random.chance(0.5)) {
    const scoped = mutateBer(random, field(0x30, field(4, ENGINE_ID), field(4, ''), pduField(pdu)));
    const cipher = PRIV_PROTOCOLS.find(({ name }) => name === priv?.protocol);
    const data = cipher ? field(4, cipher.encrypt(priv.key, parts, scoped)) : scoped;
    return { message: v3Message({ ...parts, data }, pdu) };
  }
  const original = v3Message(parts, pdu);
  const message = mutateBer(random, original);
  if (auth && random.chance(0.7)) return { message: signedAgain(message, securityOf(original)[4].contents, auth) };
  return { message, isForged: !message.equals(original) };
}

/** SNMPv3 messages at every level, most of them signed and encrypted after the change. */
export default {
  name: 'usm',
  round: 300,
  async start(setup) {
    const users = [
      userWith('open'),
      userWith('signed', setup.pick(HASHES), undefined, 'hush-1'),
      userWith('blocks', setup.pick(HASHES), 'des', 'hush-2'),
      userWith('stream', setup.pick(HASHES), setup.pick(CIPHERS.slice(1)), 'hush-3'),
    ];
    const keysByName = new Map(users.map((user) => [user.name, keysFor(user, ENGINE_ID)]));
    const { login, subagent, deliver, checkHealth } = await createServedRig(users);
    const bootedAt = performance.now();
    const manager = login(users[3]);
    const levelOf = (name) => LEVELS[Object.keys(keysByName.get(name)).length];

    return {
      async attempt(random) {
        const { name } = random.pick(users);
        const ownKeys = Object.entries(keysByName.get(name));
        const keys = Object.fromEntries(random.chance(0.9) ? ownKeys : ownKeys.slice(0, -1));
        const time = Math.floor((performance.now() - bootedAt) / 1000);
        const parts = { engineId: ENGINE_ID, boots: 1, time, salt: keys.priv && SALT, name, keys };
        const { message, isForged } = someMessage(random, parts);

        subagent.received.length = 0;
        const bytes = await deliver(message);
        const wasAsked = subagent.received.length > 0;
        const reply = bytes && readV3Message(bytes, keysByName.get(securityOf(bytes)[3].contents.toString()) ?? {});
        const isAccepted = reply?.pdu.type === SnmpType.Response;
        if (reply) {
          deepEqual([reply.engineId, reply.reportable], [ENGINE_ID, false]);
          ok(bytes.length <= MAX_MESSAGE_SIZE, 'the reply is too large');
          ok(isAccepted || reply.pdu.type === SnmpType.Report, 'the reply is neither a Response nor a Report');
          ok(!isForged || reply.level === 'noAuthNoPriv', 'a forged message was taken for authentic');
          for (const [, { key }] of ownKeys) ok(!bytes.includes(key), 'the reply has a key in it');
        }
        const isTooLow = isAccepted && reply.level !== levelOf(reply.name);
        if (isTooLow) ok(/^(authorizationError|tooBig)$/.test(outcomeOf(reply)), 'a user was served below its level');
        if (!isAccepted || isTooLow) equal(wasAsked, false, 'a refused message reached the subagent');
        await checkHealth(manager);
        return isAccepted;
      },
    };
  },
};

import { transformSync } from 'esbuild';
import { MibCompiler } from '../../../../sdk/mib/compiler.js';
import { definitionsOf } from '../../../../sdk/mib/generate/definitions.js';
import { typedModule } from '../../../../sdk/mib/generate/typed-module.js';

export const LAB = '1.3.6.1.4.1.32473.9';

export const object = (name, syntax, access, place, more = '') =>
  `${name} OBJECT-TYPE SYNTAX ${syntax} MAX-ACCESS ${access} STATUS current DESCRIPTION "The ${name}." ${more} ::= { ${place} }\n`;

export const table = (name, id, index, entry = 1) =>
  object(`${name}Table`, 'SEQUENCE OF Entry', 'not-accessible', `lab ${id}`) +
  object(`${name}Entry`, 'Entry', 'not-accessible', `${name}Table ${entry}`, index);

export const labModule = (...definitions) => `LAB-MIB DEFINITIONS ::= BEGIN
IMPORTS enterprises, Integer32, Unsigned32, Counter32, Counter64 FROM SNMPv2-SMI
  DisplayString, RowStatus, TruthValue, MacAddress, DateAndTime FROM SNMPv2-TC NetworkAddress FROM RFC1155-SMI;
lab OBJECT IDENTIFIER ::= { enterprises 32473 9 }
Entry ::= SEQUENCE { unused Integer32 }
${definitions.join('')}
END
`;

export const LAB_MIB = labModule(
  object('model', 'DisplayString (SIZE (0..8))', 'read-only', 'lab 1'),
  object('mode', 'INTEGER { off(1), on(2) }', 'read-write', 'lab 2'),
  table('port', 3, 'INDEX { portNumber }'),
  object('portNumber', 'Integer32 (1..8)', 'read-only', 'portEntry 1'),
  object('portState', 'INTEGER { up(1), down(2) }', 'read-write', 'portEntry 2'),
  object('portAlias', 'DisplayString', 'read-write', 'portEntry 3'),
  table('traffic', 4, 'AUGMENTS { portEntry }'),
  object('trafficBytes', 'Counter64', 'read-only', 'trafficEntry 1'),
  table('peer', 5, 'INDEX { portNumber, IMPLIED peerName }'),
  object('peerName', 'DisplayString (SIZE (1..8))', 'not-accessible', 'peerEntry 1'),
  object('peerAddress', 'MacAddress', 'read-create', 'peerEntry 2'),
  object('peerFlags', 'BITS { fast(0), safe(1) }', 'read-create', 'peerEntry 3', 'DEFVAL { { safe } }'),
  object('peerTrusted', 'TruthValue', 'read-create', 'peerEntry 4', 'DEFVAL { false }'),
  object('peerSeen', 'DateAndTime', 'read-create', 'peerEntry 5', "DEFVAL { '0000000000000000'H }"),
  object('peerStatus', 'RowStatus', 'read-create', 'peerEntry 6'),
  'portChanged NOTIFICATION-TYPE OBJECTS { portState, mode } STATUS current DESCRIPTION "" ::= { lab 0 1 }\n',
  'restarted NOTIFICATION-TYPE STATUS current DESCRIPTION "" ::= { lab 0 2 }\n',
);

/** The module for a MIB's text or for compiled modules, and what it exports when it is run. */
export function generate(source) {
  const modules = typeof source === 'string' ? new MibCompiler().compileText(source, '/absent/lab').modules : source;
  const definitions = definitionsOf(modules);
  const code = typedModule(definitions);
  const module = {};
  new Function('module', transformSync(code, { loader: 'ts', format: 'cjs' }).code)(module);
  return { code, mib: module.exports.mib, omissions: definitions.omissions };
}

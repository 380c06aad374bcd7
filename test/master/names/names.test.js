import fc from 'fast-check';
import { expect, test } from 'vitest';
import { builtInNames } from '../../../master/names/built-in.js';
import { MibFolders } from '../../../master/names/mib-folders.js';
import { Names } from '../../../master/names/names.js';
import { showName } from '../../../master/names/show-name.js';
import { MIBS, RIVAL_MIBS, SHELF } from './shelf.js';

const expand = (text) => new Names(new MibFolders([MIBS, RIVAL_MIBS], 'add a folder')).expand(text);

test.each([
  ['sysUpTime.0', '1.3.6.1.2.1.1.3.0'],
  ['IF-MIB::ifDescr.1', '1.3.6.1.2.1.2.2.1.2.1'],
  ['.iso.org.dod.internet.2.1.system.sysName.0', '1.3.6.1.2.1.1.5.0'],
  ['ifEntry.*.7', '1.3.6.1.2.1.2.2.1.*.7'],
  ['vacmGroupName.3."a.\\"é"', '1.3.6.1.6.3.16.1.2.1.3.3.5.97.46.34.195.169'],
  ["snmpTargetAddrEntry.*.'ab'", '1.3.6.1.6.3.12.1.2.1.*.97.98'],
  ['1.3.99."a".\'b\'.""', '1.3.99.1.97.98.0'],
  ['system', '1.3.6.1.2.1.1'],
  ['RIVAL-MIB::system', '1.3.6.1.4.1.32473.8.2'],
  ['SHELF-MIB::shelfDoor.0', `${SHELF}.7.0`],
  ['shelfLabel', `${SHELF}.1`],
  ['shelf', SHELF],
  ['enterprises.32473.rival', '1.3.6.1.4.1.32473.8'],
  [`boxWeight.right."a".'bc'.'d'`, `${SHELF}.20.1.5.2.1.97.98.99.100`],
])('%s is %s', (text, dotted) => expect(expand(text)).toBe(dotted));

test.each([
  ['sysUptime.0', 'no OID is named "sysUptime"; did you mean SNMPv2-MIB::sysUpTime?'],
  ['boxWieght', 'no OID is named "boxWieght"; did you mean SHELF-MIB::boxWeight?'],
  ['constructor', 'no OID is named "constructor"; add a folder'],
  ['SHELF-MIB::shelfDor', 'SHELF-MIB does not define "shelfDor"; did you mean SHELF-MIB::shelfDoor?'],
  ['SHELF-MIB::sysName', 'SHELF-MIB does not define "sysName"; did you mean SNMPv2-MIB::sysName?'],
  ['NO-MIB::nothing', '"NO-MIB::nothing" is not built in, and no file of its module was found; add a folder'],
  ['shelfDoor', `"shelfDoor" is ambiguous (SHELF-MIB::shelfDoor is ${SHELF}.7, RIVAL-MIB::shelfDoor is 1.3.6`],
  ['shelfTilt', /^ORPHAN-MIB::shelfTilt has no OID, because of .*rivals.txt:\d+:\d+: error: .*ABSENT-MIB/],
  ['system.ifDescr', '"ifDescr" is not known below "system"'],
  ['system.rival', '"rival" is not known below "system"'],
  ['boxWeight.top', '"top" is not known below "boxWeight"; write one of left, right'],
  ['snmpNotifyTag."a"', 'write snmpNotifyName in single quotes, as its length is not part of the OID'],
  ["vacmGroupName.3.'a'", 'write vacmSecurityName in double quotes, as its length is part of the OID'],
  ['vacmGroupName."a"', 'the index has no string where "a" is'],
  [`boxWeight.1."a".'b'`, 'boxCode has 2 bytes, and "b" does not'],
  ...['system.', 'system..1', 'IF-MIB::', 'IF-MIB::1', 'IF-MIB:ifDescr', 'system."a', 'sys Name'].map((text) => [
    text,
    'is not an OID',
  ]),
])('%s is refused', (text, message) => expect(() => expand(text)).toThrow(message));

test('an OID that is shown without strings reads back as itself', () => {
  const names = new Names();
  const base = fc.constantFrom(...builtInNames().values());
  fc.assert(
    fc.property(base, fc.array(fc.nat(12), { maxLength: 5 }), fc.constantFrom('s', 'S', 'f'), (known, more, form) => {
      const oid = [...known.oid, ...more];
      expect(names.expand(showName(oid, names.tree, { form, numericIndexes: true }))).toBe(oid.join('.'));
    }),
  );
});

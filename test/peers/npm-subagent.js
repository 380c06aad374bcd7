// An AgentX subagent on the npm package net-snmp: node npm-subagent.js PORT ROOT
//
// Below ROOT it serves
//   .1.0        INTEGER, writable, 7 at first
//   .3.1.1.ROW  INTEGER       ROW
//   .3.1.2.ROW  OCTET STRING  "npm-ROW"
//   .3.1.3.ROW  Gauge32       ROW * 10
//   .5.0        OCTET STRING  "last"
// for ROW from 1 to 3. It ends when the master closes the connection.
import { promisify } from 'node:util';
import snmp from 'net-snmp';

const [port, root] = process.argv.slice(2);
const { Integer, OctetString, Gauge } = snmp.ObjectType;
const { Scalar, Table } = snmp.MibProviderType;
const { 'read-only': readOnly, 'read-write': readWrite } = snmp.MaxAccess;

const providers = [
  { name: 'setting', type: Scalar, oid: `${root}.1`, scalarType: Integer, maxAccess: readWrite },
  {
    name: 'table',
    type: Table,
    oid: `${root}.3.1`,
    tableColumns: [
      { number: 1, name: 'row', type: Integer, maxAccess: readOnly },
      { number: 2, name: 'label', type: OctetString, maxAccess: readOnly },
      { number: 3, name: 'level', type: Gauge, maxAccess: readOnly },
    ],
    tableIndex: [{ columnName: 'row' }],
  },
  { name: 'last', type: Scalar, oid: `${root}.5`, scalarType: OctetString, maxAccess: readOnly },
];

const subagent = snmp.createSubagent({ master: '127.0.0.1', masterPort: Number(port) });
subagent.on('close', () => console.log('closed'));

// One at a time, because the package takes each read for one PDU.
await promisify(subagent.open).call(subagent);
for (const provider of providers) await promisify(subagent.registerProvider).call(subagent, provider);

const mib = subagent.getMib();
mib.setScalarValue('setting', 7);
mib.setScalarValue('last', 'last');
for (const row of [1, 2, 3]) mib.addTableRow('table', [row, `npm-${row}`, row * 10]);
console.log('ready');

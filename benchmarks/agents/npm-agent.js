// node npm-agent.js PORT ROWS: the same objects from the agent of the npm package net-snmp, which has no subagent here.
import snmp from 'net-snmp';

const [port, rows] = process.argv.slice(2).map(Number);
const { Integer, OctetString, Counter, Counter64 } = snmp.ObjectType;
const { 'read-only': maxAccess, 'not-accessible': noAccess } = snmp.MaxAccess;
const ROOT = '1.3.6.1.4.1.32473.1';

const agent = snmp.createAgent({ port, address: '127.0.0.1' }, () => {});
agent.getAuthorizer().addCommunity('public');
const mib = agent.getMib();
mib.registerProvider({
  name: 'setting',
  type: snmp.MibProviderType.Scalar,
  oid: `${ROOT}.1`,
  scalarType: Integer,
  maxAccess,
});
mib.registerProvider({
  name: 'table',
  type: snmp.MibProviderType.Table,
  oid: `${ROOT}.2.1`,
  tableColumns: [Integer, Integer, OctetString, Counter, Counter64].map((type, i) => {
    return { number: i + 1, name: `column${i + 1}`, type, maxAccess: i === 0 ? noAccess : maxAccess };
  }),
  tableIndex: [{ columnName: 'column1' }],
});
mib.setScalarValue('setting', 42);
for (let row = 1; row <= rows; row++) {
  const wide = Buffer.alloc(8);
  wide.writeBigUInt64BE((BigInt(row) << 32n) + BigInt(row));
  mib.addTableRow('table', [row, row, `row-${row}`, row * 1000, wide]);
}
setImmediate(() => console.log('ready'));

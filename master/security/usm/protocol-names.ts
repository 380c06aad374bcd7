/** Net-SNMP's names, where they differ by more than case and dashes. */
const ALIASES = new Map([
  ['sha', 'sha1'],
  ['aes', 'aes128'],
  ['aes192c', 'aes192cisco'],
  ['aes256c', 'aes256cisco'],
]);

const plain = (name: string) => name.trim().toLowerCase().replace(/[-_]/g, '');

/** Finds a protocol by our name for it or by Net-SNMP's. */
export function protocolNamed<Protocol extends { readonly name: string }>(
  protocols: readonly Protocol[],
  written: string,
): Protocol | undefined {
  const meant = ALIASES.get(plain(written)) ?? plain(written);
  return protocols.find(({ name }) => plain(name) === meant);
}

import {
  addressRow,
  communityRow,
  filterRow,
  memberRow,
  notifyRow,
  paramsRow,
  profileRow,
  proxyRow,
  ruleRow,
  UDP_DOMAIN,
} from './stored-rows.js';
import { ENGINE_ID } from './v3-rig.js';
import { BASE } from './varbinds.js';

/**
 * A row in each table, as `[row, values]`: a v2c target on loopback that is sent the traps below BASE.0, and to
 * which the reads of the community `asks` are forwarded.
 */
export function targetRows(port) {
  const v2c = { version: 1, model: 2, level: 1 };
  const address = { domain: UDP_DOMAIN, address: Buffer.of(127, 0, 0, 1, port >> 8, port & 0xff) };
  return [
    [communityRow('a'), { name: 'asks', securityName: 'in', context: 'far' }],
    [communityRow('b'), { name: 'for-reads', securityName: 'out', context: 'far' }],
    [communityRow('c'), { name: 'for-traps', securityName: 'out' }],
    [memberRow(2, 'out'), { group: 'told' }],
    [ruleRow('told', '', 2, 1), { notify: 'all' }],
    [paramsRow('in'), { ...v2c, securityName: 'in' }],
    [paramsRow('out'), { ...v2c, securityName: 'out' }],
    [addressRow('nms'), { ...address, timeout: 2000, retries: 1, tags: 'x events', params: 'out' }],
    [notifyRow('events'), { tag: 'events', type: 1 }],
    [profileRow('out'), { profile: 'own' }],
    [filterRow('own', `${BASE}.0`), { mask: '\xff', type: 1 }],
    [proxyRow('far'), { type: 1, contextEngineId: ENGINE_ID, context: 'far', paramsIn: 'in', target: 'nms', tag: '' }],
  ];
}

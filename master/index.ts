/// <reference types="node" preserve="true" />
// The public entry `agentxd`. Whatever is exported here has to keep working for good.

export { SnmpError } from '../sdk/smi/error-status.js';
export type { Instance } from '../sdk/smi/typed-value.js';
export { createMaster, type Master, type MasterOptions } from './embed/create-master.js';
export type { Settings } from './embed/settings.js';
export { listen, type Notification, type Receiver } from './manager/listen.js';
export { createManager, type Manager } from './manager/manager.js';
export { ManagerError } from './manager/manager-error.js';
export type { ListenOptions, ManagerOptions, User } from './manager/options.js';
export type { Reading } from './manager/readings.js';

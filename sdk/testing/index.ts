/// <reference types="node" preserve="true" />
// The public entry `agentxd/sdk/testing`. Whatever is exported here has to keep working for good.

export { type ConformanceReport, type TestAgent, testSubagent } from './test-agent.js';

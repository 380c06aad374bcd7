import { afterAll, beforeAll, describe } from 'vitest';
import { failureClauses } from './clauses/failures.js';
import { indexClauses } from './clauses/indexes.js';
import { reconnectionClauses } from './clauses/reconnection.js';
import { registrationClauses } from './clauses/registrations.js';
import { rowStatusClauses } from './clauses/row-status.js';
import { setClauses, slowSetClauses } from './clauses/sets.js';
import { sourceClauses } from './clauses/sources.js';
import { typeClauses } from './clauses/types.js';
import { HOSTS } from './hosts.js';
import { observe } from './observer.js';

describe.each(Object.entries(HOSTS))('%s', (_, { start, connects }) => {
  const host = {};
  beforeAll(async () => void Object.assign(host, observe(await start())));
  afterAll(() => host.stop?.());

  describe('types', () => typeClauses(host));
  describe('indexes', () => indexClauses(host));
  describe('sources of data', () => sourceClauses(host));
  describe('failing callbacks', () => failureClauses(host));
  describe('sets', () => setClauses(host));
  describe('RowStatus', () => rowStatusClauses(host));
  describe('registrations', () => registrationClauses(host));
  if (connects) {
    describe('slow sets', () => slowSetClauses(host));
    describe('reconnection', () => reconnectionClauses(host));
  }
});

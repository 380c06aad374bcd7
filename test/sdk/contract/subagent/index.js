import { defineSubagent } from 'agentxd/sdk';
import { declareFailures } from './failures.js';
import { declareIndexes } from './indexes.js';
import { declareJournal } from './journal.js';
import { declareRegistrations } from './registrations.js';
import { declareRowStatus } from './row-status.js';
import { declareSets } from './sets.js';
import { declareSources } from './sources.js';
import { declareTypes } from './types.js';

/** The one subagent that every host runs. Each part has an arc of its own, and the clauses of the same name test it. */
export default defineSubagent({
  name: 'contract',
  setup(agent) {
    const note = declareJournal(agent);
    declareTypes(agent, note);
    declareIndexes(agent, note);
    declareSources(agent, note);
    declareFailures(agent, note);
    declareSets(agent, note);
    declareRowStatus(agent, note);
    declareRegistrations(agent);
  },
});

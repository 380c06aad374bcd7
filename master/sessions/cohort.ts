import { formatRegion, type Registration } from '../../sdk/agentx/pdu.js';
import type { Region } from '../dispatch/provider.js';
import { Registry } from '../registry/registry.js';
import type { AgentxState } from './agentx-state.js';
import type { Connection } from './connection.js';
import { Session } from './session.js';

/** What the versions of one plugin share. */
export interface Lineage {
  readonly name: string;
  serving?: Cohort;
}

/**
 * The connections of one run of a plugin. They register out of sight, in a registry of their own, until `promote`
 * swaps them for the run that serves.
 */
export class Cohort {
  readonly connections = new Set<Connection>();
  /** Called after each administrative PDU. */
  onActivity: () => void = () => {};
  readonly #state: AgentxState;
  readonly #lineage: Lineage;
  readonly #hidden = new Registry<Region>();

  constructor(state: AgentxState, lineage: Lineage) {
    this.#state = state;
    this.#lineage = lineage;
  }

  get pluginName(): string {
    return this.#lineage.name;
  }

  get isServing(): boolean {
    return this.#lineage.serving === this;
  }

  get registry(): Registry<Region> {
    return this.isServing ? this.#state.registry : this.#hidden;
  }

  get sessions(): Session[] {
    return [...this.connections].flatMap((connection) => [...connection.sessions.values()]);
  }

  get regions(): Region[] {
    return this.sessions.flatMap((session) => [...session.regions.values()]);
  }

  get hasRegions(): boolean {
    return this.sessions.some(({ regions }) => regions.size > 0);
  }

  /** Whether all that it was asked has been answered, and no set is half-way. */
  get isIdle(): boolean {
    return (
      [...this.connections].every(({ exchanges }) => exchanges.isIdle) && !this.sessions.some(({ inSet }) => inSet)
    );
  }

  isSiblingOf(other: Cohort | undefined): boolean {
    return other !== undefined && other !== this && other.#lineage === this.#lineage;
  }

  /** A region in service that would still be there after the swap. */
  rivalOf(registration: Registration): Region | undefined {
    const leaves = ({ provider }: Region) =>
      provider instanceof Session && this.isSiblingOf(provider.connection.admission.cohort);
    return this.#state.registry.duplicates(registration).find((region) => !leaves(region));
  }

  /** Takes over in one step. Throws, and changes nothing, if another subagent has taken one of its regions meanwhile. */
  promote(): void {
    const { regions } = this;
    for (const region of regions) {
      const rival = this.rivalOf(region);
      if (rival) throw new Error(`${formatRegion(region)} is already registered by ${rival.provider.label}`);
    }
    this.#lineage.serving?.retire();
    this.#move(regions, this.#hidden, this.#state.registry);
    this.#lineage.serving = this;
  }

  /** It gets no new requests, and may finish those that it has. */
  retire(): void {
    if (!this.isServing) return;
    this.#move(this.regions, this.#state.registry, this.#hidden);
    this.#lineage.serving = undefined;
  }

  #move(regions: readonly Region[], from: Registry<Region>, to: Registry<Region>): void {
    for (const region of regions) {
      from.remove(region);
      to.add(region);
    }
    this.#state.changed('regions');
  }
}

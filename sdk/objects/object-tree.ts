import { compareOids, isWithin, type Oid } from '../smi/oid.js';
import type { ManagedObject } from './managed-object.js';
import { firstWhere } from './search.js';

const NONE: readonly ManagedObject[] = [];

/** A subagent's objects, in order, for each context. No object lies within another. */
export class ObjectTree {
  readonly #contexts = new Map<string, ManagedObject[]>();

  add(object: ManagedObject): void {
    const { oid, context, label } = object.placement;
    const objects = this.#contexts.get(context) ?? [];
    const at = firstNotBefore(objects, oid);
    const other = objects[at]?.placement;
    if (other && (isWithin(oid, other.oid) || isWithin(other.oid, oid))) {
      throw new Error(`${label} overlaps ${other.label}, which this subagent has already declared`);
    }
    objects.splice(at, 0, object);
    this.#contexts.set(context, objects);
  }

  remove(object: ManagedObject): void {
    const { oid, context } = object.placement;
    const objects = this.#contexts.get(context) ?? [];
    const at = firstNotBefore(objects, oid);
    if (objects[at] === object) objects.splice(at, 1);
    if (objects.length === 0) this.#contexts.delete(context);
  }

  all(): ManagedObject[] {
    return [...this.#contexts.values()].flat();
  }

  /** The object that contains the name. */
  find(context: string, name: Oid): ManagedObject | undefined {
    const object = this.from(context, name);
    return object && isWithin(name, object.placement.oid) ? object : undefined;
  }

  /** The object that contains the name, or else the first one after it. */
  from(context: string, name: Oid): ManagedObject | undefined {
    const objects = this.#contexts.get(context) ?? NONE;
    return objects[firstNotBefore(objects, name)];
  }
}

function firstNotBefore(objects: readonly ManagedObject[], name: Oid): number {
  return firstWhere(objects, ({ placement: { oid } }) => compareOids(oid, name) >= 0 || isWithin(name, oid));
}

import type { FakeResources } from "../machine.js";
import { openPfx } from "./pfx.js";

export interface ResourceState {
  kind: string;
  id: string;
  name: string;
  state: unknown;
}

const keyOf = (kind: string, id: string): string => `${kind}\0${id}`;

export class FakeResourceStates implements FakeResources {
  readonly kept = new Map<string, ResourceState>();
  /** The state of other resources lies outside the fake computer, which can only watch it go by. */
  readonly seen: ResourceState[] = [];
  readonly openPfx = openPfx;

  get(kind: string, id: string): unknown {
    return structuredClone(this.kept.get(keyOf(kind, id))?.state);
  }

  set(kind: string, id: string, name: string, state: unknown): void {
    if (state === undefined) this.kept.delete(keyOf(kind, id));
    else this.kept.set(keyOf(kind, id), { kind, id, name, state: structuredClone(state) });
  }

  names(kind: string): string[] {
    return [...this.kept.values()].filter((each) => each.kind === kind).map(({ name }) => name);
  }

  saw(kind: string, id: string, name: string, state: unknown): void {
    this.seen.push({ kind, id, name, state: structuredClone(state) });
  }
}

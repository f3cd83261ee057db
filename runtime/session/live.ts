import type { Scope } from "./scope.js";

/** What only an immediate action can do. */
export interface Live {
  readonly properties: {
    get(name: string): string;
    set(name: string, value: string): void;
  };
}

export function createLive(scope: Scope): Live {
  return {
    properties: {
      get: (name) => scope.live(`properties.get(${JSON.stringify(name)})`).getProperty(name),
      set: (name, value) => scope.live("properties.set").setProperty(name, value),
    },
  };
}

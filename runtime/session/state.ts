import { InputError, messageOf } from "../define/errors.js";
import type { Json } from "../undo/reverter.js";

const SIZE_LIMIT = 1024 * 1024;

/**
 * JSON values by key, 1 MB in all. Each is on disk when `set` returns.
 *
 * @example
 * session.state.set("site", name); // in the action
 * const name = session.state.get<string>("site"); // in its `uninstall` handler
 */
export interface State {
  get<Value = Json>(key: string): Value | undefined;
  /** `undefined` deletes the key. */
  set(key: string, value: Json | undefined): void;
}

type Values = { [key: string]: Json };

function serialize(values: object, key: string): string {
  let text: string;
  try {
    text = JSON.stringify(values);
  } catch (error) {
    throw new InputError(
      `state.${key} cannot be saved: ${messageOf(error)}. Give it a JSON value.`,
    );
  }
  if (text.length <= SIZE_LIMIT) return text;
  throw new InputError(`state.${key} takes the action's state past 1 MB. Keep it in a file.`);
}

/** `onOld` is called when a value is read that was there at the start. */
export function createState(
  initial: Values,
  save: (values: Values) => void,
  onOld?: () => void,
): State {
  let values = initial;
  return {
    get<Value>(key: string) {
      if (Object.hasOwn(initial, key)) onOld?.();
      return Object.hasOwn(values, key) ? (structuredClone(values[key]) as Value) : undefined;
    },
    set(key, value) {
      const next = JSON.parse(serialize({ ...values, [key]: value }, key)) as Values;
      save(next);
      values = next;
    },
  };
}

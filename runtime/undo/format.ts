/** What a journal and a record must look like on disk. docs/reference/journal-format.md has the words. */
import { InputError } from "../define/errors.js";
import { EVENTS } from "../define/events.js";
import {
  flag,
  isObject,
  listOf,
  matching,
  oneOf,
  optional,
  orNull,
  present,
  shape,
  tableOf,
  tagged,
  text,
  whole,
  type Check,
} from "./shape.js";

/** Of the journal and of the record. The launcher has the same number. */
export const FORMAT = 2;

export function checkFormat(format: unknown, path: string): void {
  if (whole(format) && (format as number) >= 1 && (format as number) <= FORMAT) return;
  throw new InputError(
    `${path} is in format ${String(format)}, and this package reads formats 1 to ${FORMAT}. ` +
      "Use the package that wrote it, or a newer one.",
  );
}

const path = matching(/^(?:[A-Za-z]:\\|\\\\)/);
/** A name in the record's own folder, and never a way out of it. */
const blob = matching(/^[\w-]+$/);
const key = shape({ path: matching(/^HK(?:LM|U)(?:\\|$)/i), view: oneOf(32, 64) });
const value = shape({ type: whole, base64: matching(/^[A-Za-z\d+/]*={0,2}$/) });
const keyLike = shape({ security: optional(text), link: optional(text) });
const date = optional(matching(/^\d+$/));
const like = shape({
  attributes: whole,
  security: optional(text),
  created: date,
  modified: date,
  link: optional(text),
});
const saved = tagged("as", {
  moved: { blob },
  copy: { blob, like },
  folder: { like },
  link: { like },
});
const state = shape({ version: whole, state: present });
const resource = { resource: text, name: text, ignoreCase: flag };
const fingerprint = orNull(text);
const edits = optional(listOf(shape({ reverter: text, place: optional(text) })));
const intent = { after: optional(fingerprint), edits, code: optional(blob) };
const original = (check: Check): Check => optional(orNull(check));

export const isEntry = tagged("op", {
  run: {
    run: text,
    event: oneOf(...EVENTS),
    at: optional(whole),
    upgradeCode: optional(text),
    by: optional(text),
  },
  begin: { batch: whole, action: text },
  end: {},
  made: { path, temp: optional(path), ...intent },
  moved: { path, to: path },
  replaced: { path, temp: path, copy: path, like, ...intent },
  deleted: { path, like },
  value: { key, name: text, before: orNull(value), ...intent },
  key: { key, before: orNull(keyLike) },
  resource: { ...resource, before: orNull(state), code: optional(blob) },
  left: {
    ...resource,
    before: orNull(state),
    code: optional(blob),
    version: whole,
    after: fingerprint,
  },
});

const claim = {
  id: text,
  at: whole,
  was: optional(fingerprint),
  after: fingerprint,
  holder: optional(text),
  edits,
  call: optional(
    shape({
      operation: text,
      subject: text,
      when: optional(text),
      next: flag,
      adds: flag,
      given: optional(listOf(text)),
    }),
  ),
  code: optional(blob),
  ...Object.fromEntries(["follows", "due", "stuck", "permanent", "commit"].map((f) => [f, flag])),
};

export const isClaim = tagged("kind", {
  path: { ...claim, path, before: original(saved), content: optional(blob), modified: date },
  value: { ...claim, key, name: text, before: original(value), content: optional(value) },
  key: { ...claim, key, before: original(keyLike) },
  resource: { ...claim, ...resource, before: original(state), content: optional(state) },
});

export const isActionRecord = shape({
  name: text,
  state: isObject,
  inputs: optional(tableOf(text)),
  code: optional(blob),
});

export const isCall = shape({ inputs: tableOf(text), state: isObject });

export const isReplacement = shape({
  by: text,
  upgradeCode: text,
  lifted: optional(listOf(isClaim)),
});

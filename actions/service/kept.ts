/**
 * Carries a service's start mode, account and running state over an upgrade, in the registry.
 * Whichever side of the upgrade runs first reads them from the service.
 */
import { defineResource, InputError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { requireElevation } from "../win32/errors.js";
import { managerOf } from "./control.js";
import type { Settings } from "./manager.js";
import { placeOf } from "./options.js";
import { findService } from "./resources.js";

const KEY = "HKLM\\Software\\msi-actions.services";
const ALL = ["start", "account", "running"] as const;

export type KeptSetting = (typeof ALL)[number];
type Kept = Partial<Pick<Settings, "start" | "account"> & { running: boolean }>;

/** Where the old version leaves what it saw. Its changes are not claimed, so the note removes it. */
const handoverOf = (name: string): string => `${name}/handover`;

async function readJson<Value>(session: Session, name: string): Promise<Value | undefined> {
  const text = await session.registry.get(KEY, name);
  return typeof text === "string" && /^\{.*\}$/.test(text) ? JSON.parse(text) : undefined;
}

interface Note extends Kept {
  /** The run for which it holds. */
  product: string;
  event: string;
}

const note = defineResource<Note>({
  kind: "msi-actions.service-note",
  version: 1,
  ignoreCase: true,
  read: (session, name) => readJson<Note>(session, name),
  async write({ registry }, name, state) {
    await registry.remove(KEY, handoverOf(name));
    await (state ? registry.set(KEY, name, JSON.stringify(state)) : registry.remove(KEY, name));
  },
});

/** What `keepService` has noted in this run. */
export async function keptOf(session: Session, name: string): Promise<Kept> {
  const found = await readJson<Note>(session, name);
  return found?.product === session.product.code && found.event === session.event ? found : {};
}

/**
 * Notes a service's start mode, account and running state before an upgrade changes them.
 * `createService`, `configureService` and `startService` then prefer those to their own options.
 * It gives whether the service exists now.
 *
 * @example
 * export const keep = customAction(
 *   { on: ["install", "upgrade", "replaced"], before: "StopServices" },
 *   async (session) => void (await keepService(session, "Acme")),
 * );
 */
export async function keepService(
  session: Session,
  name: string,
  what: readonly KeptSetting[] = ALL,
): Promise<boolean> {
  checkSession("keepService", session);
  const place = placeOf(name);
  if (!Array.isArray(what) || !what.every((each) => ALL.includes(each))) {
    throw new InputError(
      `${place}: it cannot keep ${JSON.stringify(what)}. Give an array of "${ALL.join('", "')}".`,
    );
  }
  requireElevation(session, "keep the service", name);
  const { event, product } = session;
  const found = await findService(session, name);
  const running = /^(?:running|starting)$/.test(managerOf(session).status(name)?.state ?? "");
  const now: Kept = found ? { start: found.start, account: found.account, running } : {};
  if (event === "replaced") {
    // With a late RemoveExistingProducts, the new version has been here already.
    if (found && (await note.get(session, name))?.product === product.code)
      await session.registry.set(KEY, handoverOf(name), JSON.stringify(now));
  } else if (event !== "uninstall") {
    const seen = (await readJson<Kept>(session, handoverOf(name))) ?? now;
    const kept = Object.fromEntries(what.map((key: KeptSetting) => [key, seen[key]]));
    await note.set(session, name, { ...kept, product: product.code, event });
  }
  return found !== undefined;
}

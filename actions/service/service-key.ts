/** A service's key in the registry, for what the Service Control Manager does not tell. */
import type { Session } from "../../runtime/index.js";
import type { Settings } from "./manager.js";

/** What the Service Control Manager keeps in a service's key, and writes again when it is made. */
const MANAGED =
  /^(?:Type|Start|ErrorControl|ImagePath|DisplayName|Description|ObjectName|Group|Tag|DependOn\w+|DelayedAutostart|Failure\w+|RequiredPrivileges|ServiceSidType|PreshutdownTimeout|DeleteFlag|WOW64|Security|Enum)$/i;
const TEXT_VALUES = { displayName: "DisplayName", description: "Description" } as const;

const keyOf = (name: string): string => `HKLM\\System\\CurrentControlSet\\Services\\${name}`;

export const isMarkedForDeletion = async ({ registry }: Session, name: string): Promise<boolean> =>
  !!(await registry.get(keyOf(name), "DeleteFlag"));

/** The texts that name a resource, such as `@a.dll,-1`. A query gives one translation of them. */
export async function resourceTexts(
  { registry }: Session,
  name: string,
): Promise<Partial<Settings>> {
  const texts: Partial<Settings> = {};
  for (const setting of ["displayName", "description"] as const) {
    const text = await registry.get(keyOf(name), TEXT_VALUES[setting]);
    if (typeof text === "string" && text.startsWith("@")) texts[setting] = text;
  }
  return texts;
}

/** Windows deletes the whole key with its service. This removes the rest first, so undo has it. */
export async function emptyKey({ registry }: Session, name: string): Promise<void> {
  const key = keyOf(name);
  for (const below of await registry.keys(key))
    if (!MANAGED.test(below)) await registry.removeKey(`${key}\\${below}`);
  for (const value of await registry.values(key))
    if (!MANAGED.test(value)) await registry.remove(key, value);
}

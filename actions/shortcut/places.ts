import { join } from "node:path";
import { InputError, type Session } from "../../runtime/index.js";

/** Each place but Quick Launch, by its name among the user's folders and the shared ones. */
const FOLDERS = { desktop: "desktop", startMenu: "programs", startup: "startup" } as const;
const QUICK_LAUNCH = ["Microsoft", "Internet Explorer", "Quick Launch"];

export type ShortcutPlace = keyof typeof FOLDERS | "quickLaunch";
export type Audience = "user" | "everyone";

export function foldersOf(session: Session, place: ShortcutPlace, audience?: Audience): string[] {
  if (audience !== undefined && audience !== "user" && audience !== "everyone") {
    throw new InputError(
      `A shortcut cannot be for ${JSON.stringify(audience)}. Give "user" or "everyone".`,
    );
  }
  if (place === "quickLaunch") {
    // Windows has no shared Quick Launch.
    const users = audience === "everyone" ? session.users() : [session.user];
    return users.map(({ folders }) => join(folders.appData, ...QUICK_LAUNCH));
  }
  if (!Object.hasOwn(FOLDERS, place)) {
    throw new InputError(
      `${JSON.stringify(place)} is no place for a shortcut. ` +
        "Give desktop, startMenu, startup or quickLaunch.",
    );
  }
  const isShared = audience ? audience === "everyone" : session.com.defaultScope === "machine";
  return [(isShared ? session : session.user).folders[FOLDERS[place]]];
}

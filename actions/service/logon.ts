/** The account that a service logs on as. */
import { InputError, MachineError, type Session } from "../../runtime/index.js";
import { findSid, serviceIn, sidOf, type AccountName } from "../account/account.js";
import { directoryOf } from "../account/directory.js";
import { LOCAL_SERVICE, NETWORK_SERVICE, SYSTEM } from "../account/well-known.js";

const BUILT_IN: Readonly<Record<string, string>> = {
  [SYSTEM]: "LocalSystem",
  [LOCAL_SERVICE]: "NT AUTHORITY\\LocalService",
  [NETWORK_SERVICE]: "NT AUTHORITY\\NetworkService",
};
/** Built-in and virtual accounts, and what a driver has in that place: nothing, or an object's name. */
const WINDOWS_OWN = /^(?:(?:\.\\)?LocalSystem$|NT AUTHORITY\\|NT SERVICE\\|\\|$)/i;
/** Only a domain has managed accounts. A local user's name may end in $ too. */
const MANAGED = /^(?!\.\\).*\$$/;

/** Undefined if the account is gone, or its domain is out of reach. */
function knownSid(session: Session, account: string): string | undefined {
  try {
    return findSid(session, account || "system", "The account");
  } catch (error) {
    if (error instanceof InputError || error instanceof MachineError) return undefined;
    throw error;
  }
}

/** A service may have a built-in account by its translated name, so the SID has the last word. */
export const isWindowsOwn = (session: Session, account: string): boolean =>
  WINDOWS_OWN.test(account) || (knownSid(session, account) ?? "") in BUILT_IN;

export const needsPassword = (session: Session, account: string): boolean =>
  !MANAGED.test(account) && !isWindowsOwn(session, account);

export const isSameAccount = (session: Session, a: string, b: string): boolean =>
  a.toUpperCase() === b.toUpperCase() ||
  [a, b]
    .map((name) => knownSid(session, name))
    .every((sid, _, [first]) => sid !== undefined && sid === first);

/** The account as the Service Control Manager takes it. */
export function logonName(
  session: Session,
  name: string,
  account: AccountName,
  place: string,
): string {
  const sid = sidOf(session, account, `${place}: account`);
  if (BUILT_IN[sid]) return BUILT_IN[sid];
  if (serviceIn(account)?.toUpperCase() === name.toUpperCase()) return `NT SERVICE\\${name}`;
  const directory = directoryOf(session);
  const found = serviceIn(account) ? undefined : directory.describe(sid);
  if (found?.kind !== "user") {
    throw new InputError(
      `${place}: account is "${account}", as which it cannot run. Give "system", ` +
        `"localService", "networkService", "NT SERVICE\\${name}" or a user.`,
    );
  }
  const isLocal = found.domain.toUpperCase() === directory.computer().toUpperCase();
  return `${isLocal ? "." : found.domain}\\${found.name}`;
}

import { InputError, type Session } from "../../runtime/index.js";
import { directoryOf } from "./directory.js";
import { serviceSid } from "./service-sid.js";
import { parseSid } from "./sid.js";
import { isBuiltInGroup, wellKnownSid, type WellKnownAccount } from "./well-known.js";

/**
 * A well-known name, which holds in every language; `"installingUser"`; a SID; `NT SERVICE\name`
 * for a service's own account; or a name to look up, such as `ACME\backup` or `.\backup`.
 */
export type AccountName = WellKnownAccount | "installingUser" | (string & {});

/** A domain's name, a backslash and UNLEN. */
const NAME_LIMIT = 512;
const REMEDY = 'Give a well-known name such as "users", a SID, or DOMAIN\\name.';

/** The service of `NT SERVICE\name`. */
export const serviceIn = (account: string): string | undefined =>
  /^NT SERVICE\\([^\\/]+)$/i.exec(account)?.[1];

/** Undefined if there is no such account. `place` names the option, for the error of a bad name. */
export function findSid(session: Session, account: AccountName, place: string): string | undefined {
  const isName = typeof account === "string" && /^[^\p{Cc}\\]+(?:\\[^\p{Cc}\\]+)?$/u.test(account);
  if (!isName || account.length > NAME_LIMIT || (/^S-1-/i.test(account) && !parseSid(account))) {
    const shown = String(JSON.stringify(account)).slice(0, NAME_LIMIT);
    throw new InputError(`${place} is ${shown}, which names no account. ${REMEDY}`);
  }
  if (account === "installingUser") return session.user.sid;
  const service = serviceIn(account);
  if (service?.toUpperCase() === "ALL SERVICES") return "S-1-5-80-0";
  const known = service ? serviceSid(service) : (parseSid(account) ?? wellKnownSid(account));
  if (known) return known;
  const directory = directoryOf(session);
  // The look-up knows no ".", and takes a user who is named like the computer for the computer.
  const local = (name: string) => directory.sidOf(`${directory.localDomain()}\\${name}`);
  if (account.startsWith(".\\")) {
    const builtIn = wellKnownSid(account.slice(2));
    return local(account.slice(2)) ?? (builtIn && isBuiltInGroup(builtIn) ? builtIn : undefined);
  }
  return directory.sidOf(account) ?? (/[\\@]/.test(account) ? undefined : local(account));
}

/** As `findSid`, but an account that does not exist is an error. */
export function sidOf(session: Session, account: AccountName, place: string): string {
  const sid = findSid(session, account, place);
  if (sid) return sid;
  const onFake = session.native.fake ? " In a test, add it with machine.accounts.add." : "";
  throw new InputError(
    `${place} is "${account}", and this computer knows no such account. ${REMEDY}${onFake}`,
  );
}

import { InputError, type Session } from "../../runtime/index.js";
import type { AccountName } from "../account/account.js";
import { privilegeNames, spellingIn } from "../account/right-names.js";
import { checkOptions, flag, isText, oneOf, text, type Rule } from "../options/check.js";
import { logonName, needsPassword } from "./logon.js";
import type { RecoveryAction, ServiceStart, Settings } from "./manager.js";

/** What Windows does when the service fails. */
export interface ServiceRecovery {
  /** For the first failure, the second and so on. The last is repeated. Default: `["restart"]`. */
  actions?: readonly (RecoveryAction | { action: RecoveryAction; delaySeconds?: number })[];
  /** Before each action. Default: 60. */
  delaySeconds?: number;
  /** The time with no failure after which the count starts again. Default: a day. */
  resetSeconds?: number;
  /** Whether stopping with an error code counts as a failure, and not only a crash. Default: false. */
  onErrorExit?: boolean;
  /** The command line of the action `"command"`. */
  command?: string;
}

/** A setting that is not given stays as it is. */
export interface ServiceOptions {
  displayName?: string;
  description?: string;
  start?: ServiceStart;
  /** `"system"`, `"localService"`, `"networkService"`, `NT SERVICE\` and its own name, or a user. */
  account?: AccountName;
  /** A user's. If it is empty and the service has that account already, the stored one stays. */
  password?: string;
  /** The services that must run first. A load order group starts with `+`. */
  dependencies?: readonly string[];
  recovery?: "restart" | "none" | ServiceRecovery;
  /** The only privileges that it keeps, such as `"SeChangeNotifyPrivilege"`. With none it keeps all. */
  privileges?: readonly string[];
  /** Whether its token has the SID of `NT SERVICE\name`. */
  sidType?: "none" | "unrestricted" | "restricted";
  /** How long Windows waits at shutdown, if the service asks to be told early. */
  shutdownSeconds?: number;
}

const NAME_LIMIT = 256;
/** Windows gives back at most 8 KB of a service's configuration. */
const TEXT_LIMIT = 2048;
const LIST_LIMIT = 64;
const DEPENDENCIES_LIMIT = 1024;
/** Windows keeps these times as 32 bits of milliseconds. */
const SECONDS_LIMIT = 4_294_967;
const A_DAY = 86_400;
const ACTIONS = ["restart", "reboot", "command", "none"];

const isName = (value: unknown): boolean =>
  isText(value) && /^[^\\/]+$/.test(value) && value.length <= NAME_LIMIT;
const upTo = (least: number, most: number): Rule => [
  (value) => isText(value) && value.length >= least && value.length <= most,
  `Give text of ${least} to ${most} characters`,
];
const seconds = (least: number, most = SECONDS_LIMIT): Rule => [
  (value) => typeof value === "number" && value >= least && value <= most,
  `Give seconds, from ${least} to ${most}`,
];
const listOf = (holds: (value: unknown) => boolean, what: string): Rule => [
  (value) => Array.isArray(value) && value.length <= LIST_LIMIT && value.every(holds),
  `Give an array of up to ${LIST_LIMIT} ${what}`,
];
const isObject = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Gives the words that errors start with. */
export function placeOf(name: string): string {
  if (isName(name)) return `The service ${name}`;
  throw new InputError(
    `The name of a service is ${String(JSON.stringify(name)).slice(0, NAME_LIMIT)}. ` +
      `Give 1 to ${NAME_LIMIT} characters, with no slash or backslash.`,
  );
}

export const serviceRules = (): Record<keyof ServiceOptions, Rule> => ({
  displayName: upTo(1, NAME_LIMIT),
  description: upTo(0, TEXT_LIMIT),
  start: oneOf("auto", "delayed", "manual", "disabled"),
  account: text(),
  password: upTo(0, NAME_LIMIT),
  dependencies: listOf(isName, "names of services"),
  recovery: [
    (value) => value === "restart" || value === "none" || isObject(value),
    'Give "restart", "none", or an object such as { actions: ["restart", "none"] }',
  ],
  privileges: listOf(
    (value) => !!spellingIn(privilegeNames(), value),
    'of Windows\' names, such as "SeChangeNotifyPrivilege"',
  ),
  sidType: oneOf("none", "unrestricted", "restricted"),
  shutdownSeconds: seconds(0),
});

function recoveryOf(given: ServiceRecovery, place: string): Settings["recovery"] {
  checkOptions(place, given, {
    actions: listOf(
      (value) => ACTIONS.includes(value as string) || isObject(value),
      `of "${ACTIONS.join('", "')}"`,
    ),
    delaySeconds: seconds(0),
    // With 0 the count never passes 1, so the first action is repeated for ever.
    resetSeconds: seconds(1, 0xffff_ffff),
    onErrorExit: flag(),
    command: upTo(1, TEXT_LIMIT),
  });
  const { delaySeconds: usual = 60, resetSeconds = A_DAY, onErrorExit = false, command } = given;
  const actions = (given.actions ?? ["restart"]).map((each) => {
    const step = typeof each === "string" ? { action: each } : each;
    checkOptions(place, step, { action: oneOf(...ACTIONS), delaySeconds: seconds(0) }, ["action"]);
    return { action: step.action, delaySeconds: step.delaySeconds ?? usual };
  });
  if (actions.some(({ action }) => action === "command") && !command)
    throw new InputError(`${place}: an action is "command", and command is missing. Give it.`);
  if (actions.length === 0) return "none";
  return { actions, resetSeconds: Math.ceil(resetSeconds), onErrorExit, command };
}

/** From options that have passed `serviceRules`. `now` is the present account. */
export function settingsOf(
  session: Session,
  name: string,
  options: ServiceOptions,
  now = "",
): { settings: Partial<Settings>; password?: string } {
  const place = placeOf(name);
  const { displayName, description, start, recovery, sidType, shutdownSeconds } = options;
  const given = options.account;
  // The account that it has already needs no look-up, which would fail away from its domain.
  const account =
    given &&
    (now.includes("\\") && given.toUpperCase() === now.toUpperCase()
      ? now
      : logonName(session, name, given, place));
  if ((options.dependencies?.join().length ?? 0) > DEPENDENCIES_LIMIT) {
    throw new InputError(
      `${place}: dependencies are too long. Keep to ${DEPENDENCIES_LIMIT} characters in all.`,
    );
  }
  if (options.password && !account)
    throw new InputError(`${place}: password is given, and account is missing. Give both.`);
  const settings: Partial<Settings> = {
    displayName,
    description,
    start,
    dependencies: options.dependencies?.slice(),
    recovery:
      recovery === undefined || recovery === "none"
        ? recovery
        : recoveryOf(recovery === "restart" ? {} : recovery, `${place}, recovery`),
    privileges: options.privileges?.map((each) => spellingIn(privilegeNames(), each)!),
    sidType,
    shutdownSeconds,
    // It comes last, so that a setting which Windows refuses does not cost the old password.
    account,
  };
  const isWanted = options.password && account && needsPassword(session, account);
  return { settings, password: isWanted ? options.password : undefined };
}

import { InputError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { checkOptions, isText, type Rule } from "../options/check.js";
import { fullPath } from "../options/path.js";
import { requireElevation } from "../win32/errors.js";

export interface EventSourceOptions {
  /** A log of your own is made if it is missing. Default: `"Application"`. */
  log?: string;
  /** The DLL or exe with your message table. Default: one of Windows' that shows an event's first string. */
  messageFile?: string;
  /** The file with the names of the categories, and how many there are. Give both or neither. */
  categoryFile?: string;
  categoryCount?: number;
  /** The file with the texts for `%%1` and its like. */
  parameterFile?: string;
}

const LOGS = "HKLM\\System\\CurrentControlSet\\Services\\EventLog";
const USUAL_LOGS = ["Application", "Security", "System"];
const WINDOWS = "HKLM\\Software\\Microsoft\\Windows NT\\CurrentVersion";
/** It has the text `%1` for every id, and comes with Windows. Any processor can read its table. */
const DOTNET_MESSAGES = "Microsoft.NET\\Framework\\v4.0.30319\\EventLogMessages.dll";
/** The same, for the ids from 1 to 1000. */
const EVENT_CREATE = "System32\\EventCreate.exe";
const TYPES_SUPPORTED = 0x7; // EVENTLOG_ERROR_TYPE | EVENTLOG_WARNING_TYPE | EVENTLOG_INFORMATION_TYPE
const NAME_LIMIT = 255;
const NAME_REMEDY = `Give 1 to ${NAME_LIMIT} characters, with no backslash`;
const FILE_VALUES = {
  messageFile: "EventMessageFile",
  categoryFile: "CategoryMessageFile",
  parameterFile: "ParameterMessageFile",
} as const;

const isName = (value: unknown): boolean =>
  isText(value) && /^[^\\\p{Cc}]+$/u.test(value) && value.length <= NAME_LIMIT;
const same = (a: string, b: string): boolean => a.toUpperCase() === b.toUpperCase();

function check(name: string, options: EventSourceOptions): void {
  if (!isName(name)) {
    const shown = String(JSON.stringify(name)).slice(0, NAME_LIMIT);
    throw new InputError(`The name of an event source is ${shown}. ${NAME_REMEDY}.`);
  }
  const place = `The event source ${name}`;
  const file: Rule = [
    (value) => isText(value) && /^[^;]+$/.test(value),
    "Give a full path with no semicolon, which Windows takes to divide paths",
  ];
  checkOptions(place, options, {
    log: [
      (value) => isName(value) && !same(value as string, "Security"),
      `${NAME_REMEDY}. Only Windows writes to the Security log`,
    ],
    messageFile: file,
    categoryFile: file,
    categoryCount: [
      (value) => typeof value === "number" && value > 0 && (value & 0xffff) === value,
      "Give a whole number, from 1 to 65535",
    ],
    parameterFile: file,
  });
  if (!options.categoryFile !== !options.categoryCount)
    throw new InputError(`${place}: it has one of categoryFile and categoryCount. Give both.`);
}

async function usualMessageFile({ files, registry }: Session): Promise<string> {
  const windows = await registry.get(WINDOWS, "SystemRoot");
  const hasDotnet = isText(windows) && (await files.exists(`${windows}\\${DOTNET_MESSAGES}`));
  return `%SystemRoot%\\${hasDotnet ? DOTNET_MESSAGES : EVENT_CREATE}`;
}

/**
 * Registers a source for the event log, so that Event Viewer shows the text of its events.
 * Rollback and uninstall remove it. The events stay.
 *
 * @example
 * await addEventSource(session, "Acme Agent");
 */
export async function addEventSource(
  session: Session,
  name: string,
  options: EventSourceOptions = {},
): Promise<void> {
  checkSession("addEventSource", session);
  check(name, options);
  const place = `The event source ${name}`;
  const { log = "Application", categoryCount } = options;
  const paths = Object.entries(FILE_VALUES).flatMap(([option, value]) => {
    const path = options[option as keyof typeof FILE_VALUES];
    if (!path) return [];
    return [
      [value, /^%[\w()]+%/.test(path) ? path : fullPath(session, path, `${place}: ${option}`)],
    ];
  }) as [string, string][];
  requireElevation(session, "add the event source", name);

  const { registry } = session;
  const key = `${LOGS}\\${log}\\${name}`;
  await session.operation({ name: "addEventSource", subject: key }, async () => {
    const logs = await registry.keys(LOGS);
    // A log of the author's own may have a source of its name. Windows' logs have theirs already.
    const taken = [...USUAL_LOGS, ...logs.filter((other) => !same(other, log))];
    if (taken.some((other) => same(other, name)))
      throw new InputError(`${place}: Windows has a log of that name. Choose another name.`);
    for (const other of logs) {
      if (!same(other, log) && (await registry.exists(`${LOGS}\\${other}\\${name}`)))
        session.warn(`${place} is in the log ${other} too, which may get its events.`);
    }
    if (!options.messageFile)
      paths.push([FILE_VALUES.messageFile, await usualMessageFile(session)]);
    for (const [value, path] of paths)
      await registry.set(key, value, path, { type: "REG_EXPAND_SZ" });
    await registry.set(key, "TypesSupported", TYPES_SUPPORTED);
    if (categoryCount) await registry.set(key, "CategoryCount", categoryCount);
  });
}

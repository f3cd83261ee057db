/** What the editors of config files share: reading, writing only on a change, and undo. */
import { win32 } from "node:path";
import iconv from "iconv-lite";
import {
  decodeFile,
  type EncodingHints,
  type TextFile,
  type Source,
} from "../../formats/text/encoding.js";
import { defineReverter, InputError, type Edit, type Session } from "../../runtime/index.js";
import { checkSession, warnOfUnknownOptions } from "../options/call.js";
import { existingFile } from "../options/path.js";
import { ansiEncoding } from "./ansi-encoding.js";
import { checkMemoryFor } from "./memory.js";

const MEGABYTES = 64;
/** What follows a folder that is named as the assets' is. */
const ASSET_NAME = /^.*[\\/]msi-actions-[^\\/]*assets[^\\/]*[\\/](.+)/;

export interface EditOptions {
  /** Starts from an empty document, or from this text, when the file is missing or blank. */
  create?: boolean | string;
  /** For a file with no byte order mark. Default: UTF-8 if it is valid, else the ANSI code page. */
  encoding?: string;
}

/** Which setting an edit is about, outermost name first. */
export type Place = readonly (string | number)[];

export interface Draft<Document, Undo> {
  document: Document;
  /** Reads what else the document must know, before it is edited. */
  load?(session: Session): Promise<void>;
  text(): string;
  /** How to take each edit back, oldest first. Installed machines store these as JSON. */
  undos(): Undo[];
  /** The places that were asked for and were right already. */
  found(): Place[];
}

/** What an editor is given besides the file. */
export interface Opening<Options = EditOptions> {
  options: Options;
  /** The file as it is saved. */
  bytes: Buffer;
  /** Puts the file's path before the text, and says each text once. */
  warn(text: string): void;
}

export interface Format<Document, Undo, Options = EditOptions> {
  /** The reverter's name. It never changes. */
  name: string;
  /** What `create: true` starts from. */
  empty: string;
  /** The size of the largest file. Default: 64. */
  megabytes?: number;
  /** Whether the file's reader takes it for ANSI text, unless it has a byte order mark. */
  isAnsi?(path: string, options: Options): boolean;
  declaredEncoding?(bytes: Buffer): string | undefined;
  /** Throws an `InputError` with the line and the column if the text cannot be parsed. */
  open(source: Source, opening: Opening<Options>): Draft<Document, Undo>;
  placeOf(undo: Undo): Place;
  /**
   * Takes edits, oldest first, out of a text that someone has changed since. Where
   * one place was edited twice, the first old value returns if the last new one is still there.
   */
  revert(source: Source, undos: readonly Undo[], warn: (text: string) => void): string;
}

export type Editor<Document, Options = EditOptions> = <Result>(
  session: Session,
  file: string,
  edit: (document: Document) => Result | Promise<Result>,
  options?: Options,
) => Promise<Result>;

async function readSource(
  session: Session,
  path: string,
  { create }: EditOptions,
  megabytes = MEGABYTES,
): Promise<Buffer> {
  const info = create
    ? await session.files.stat(path)
    : await existingFile(session, path, "Check the path, or pass { create: true }");
  if (info && info.size > megabytes * 2 ** 20) {
    throw new InputError(
      `${path} is over the ${megabytes} MB that can be edited. Change it with session.files.`,
    );
  }
  return info ? session.files.read(path) : Buffer.alloc(0);
}

/** A user's folder can have any name, so the session has the last word. */
function isAsset(session: Session, path: string): boolean {
  const name = ASSET_NAME.exec(path)?.[1];
  try {
    return name !== undefined && win32.relative(session.asset(name), path) === "";
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function warnerOf(session: Session, path: string): Opening["warn"] {
  const said = new Set<string>();
  return (text) => {
    if (!said.has(text)) session.warn(`${path}: ${text}`);
    said.add(text);
  };
}

/** All of a format that undoing an edit needs. */
export type Revertible<Undo> = Omit<Format<unknown, Undo>, "open">;

function decode(
  format: Pick<Revertible<never>, "declaredEncoding" | "megabytes">,
  bytes: Buffer,
  path: string,
  hints: EncodingHints,
): TextFile {
  checkMemoryFor(path, bytes.length, format.megabytes);
  return decodeFile(bytes, path, {
    ...hints,
    declared: hints.declared ?? format.declaredEncoding?.(bytes),
  });
}

/** `defineEditor` does this too. */
export function defineReverterOf<Undo>(
  format: Revertible<Undo>,
): (data: { hints: EncodingHints; undos: Undo[]; found?: Place[] }) => Edit {
  return defineReverter(
    format.name,
    (bytes, edits, warn) => {
      const file = decode(format, bytes, "it", edits.at(-1)!.hints);
      const undos = edits.flatMap((edit) => edit.undos);
      if (file.text.trim() === "" && format.empty !== "") return bytes;
      return file.encode(format.revert({ ...file, path: "it" }, undos, warn));
    },
    ({ hints, undos, found = [] }) => [
      ...undos.map((undo) => ({ place: format.placeOf(undo), data: { hints, undos: [undo] } })),
      ...found.map((place) => ({ place })),
    ],
  );
}

export function defineEditor<Document, Undo, Options extends EditOptions = EditOptions>(
  operation: string,
  format: Format<Document, Undo, Options>,
  ownOptions: readonly (keyof Options & string)[] = [],
): Editor<Document, Options> {
  const describe = defineReverterOf(format);

  const run: Editor<Document, Options> = async (session, path, edit, options = {} as Options) => {
    const { create, encoding } = options;
    if (encoding !== undefined && !iconv.encodingExists(encoding)) {
      throw new InputError(
        `${path}: ${String(encoding)} is no known encoding. Name one such as "windows-1252".`,
      );
    }
    const fallback = await ansiEncoding(session);
    const hints = {
      declared: encoding ?? (format.isAnsi?.(path, options) ? fallback : undefined),
      fallback,
    };
    const bytes = await readSource(session, path, options, format.megabytes);
    const file = decode(format, bytes, path, hints);
    const isBlank = file.text.trim() === "";
    const start = typeof create === "string" ? create : format.empty;
    const refuseBlank = (): never => {
      throw new InputError(`${path} is empty. To fill an empty file, pass { create: true }.`);
    };
    if (isBlank && !create && start !== "") refuseBlank();
    const text = isBlank && create ? start : file.text;
    const opening = { options, bytes, warn: warnerOf(session, path) };
    const draft = format.open({ ...file, text, path }, opening);
    await draft.load?.(session);
    const result = await edit(draft.document);
    const changed = draft.text();
    // An edit may have removed the file's last line, and must be able to run again.
    if (isBlank && !create && changed !== text) refuseBlank();
    // Reading alone is no write, so it works on an asset and in an immediate action.
    const isOnlyRead =
      changed === file.text && (session.mode === "immediate" || isAsset(session, path));
    if (isOnlyRead) return result;
    // An unchanged file is not touched, but an action that asks for our earlier edits shares them.
    const content = changed === file.text ? bytes : file.encode(changed);
    const made = describe({ hints, undos: draft.undos(), found: draft.found() });
    await session.files.write(path, content, { edit: made });
    return result;
  };

  return async (session, path, edit, options) => {
    checkSession(operation, session);
    if (typeof edit !== "function") {
      throw new InputError(
        `${operation} has no function that makes the edit. Call it as ` +
          `${operation}(session, file, (doc) => { … }, options).`,
      );
    }
    warnOfUnknownOptions(operation, session, options, ["create", "encoding", ...ownOptions]);
    const subject = win32.normalize(String(path));
    const call = { name: format.name, subject, lock: subject.toUpperCase(), adds: true };
    return session.operation(call, () => run(session, path, edit, options));
  };
}

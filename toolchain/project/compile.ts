/** What the two uses of esbuild share: the bundle that ships, and the one loaded on this machine. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { BuildFailure, BuildOptions, Message, Plugin } from "esbuild";
import { markOf } from "../../formats/text/byte-order-mark.js";
import { InputError } from "../../runtime/define/errors.js";

// An import would first scan this large CommonJS file for its exports, at every `ca run`.
const { build } = createRequire(import.meta.url)("esbuild") as typeof import("esbuild");

const ERRORS_SHOWN = 10;
/** CommonJS dependencies expect these in an ES module too. */
const BANNER =
  'import { createRequire as __caRequire } from "node:module";' +
  'import { fileURLToPath as __caPath } from "node:url";' +
  "const require = __caRequire(import.meta.url);" +
  'var __filename = __caPath(import.meta.url), __dirname = __caPath(new URL(".", import.meta.url));';

/** A compiled file of this package. */
export function ownFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** The imports that always mean this copy of the package, so that a bundle matches its rows. */
export const OWN_IMPORTS: Readonly<Record<string, string>> = {
  "msi-actions": "runtime/index.js",
  "msi-actions/actions": "actions/index.js",
};

/** The source of an array of `{ file, load }`, one for each file. */
export function loadersOf(files: readonly string[]): string {
  const loader = (file: string): string =>
    `{ file: ${JSON.stringify(file)}, load: () => import(${JSON.stringify(`./${file}`)}) }`;
  return `[${files.map(loader).join(", ")}]`;
}

/** Windows editors and PowerShell save UTF-16 and ANSI too, and esbuild would take both for UTF-8. */
const sourceEncodings: Plugin = {
  name: "source-encodings",
  setup(plugin) {
    plugin.onLoad({ filter: /\.(?:[cm]?[jt]s|json)$/i }, ({ path }) => {
      if (/[\\/]node_modules[\\/]/.test(path)) return undefined;
      const bytes = readFileSync(path);
      const loader = /ts$/i.test(path) ? "ts" : /json$/i.test(path) ? "json" : "js";
      const encoding = markOf(bytes)?.encoding ?? "utf-8";
      try {
        return { contents: new TextDecoder(encoding, { fatal: true }).decode(bytes), loader };
      } catch {
        const line = bytes.toString().split("\uFFFD", 1)[0]!.split("\n").length;
        return {
          errors: [{ text: `${path}:${line} is not in UTF-8 or UTF-16. Save it as UTF-8` }],
        };
      }
    });
  },
};

/** Its main file loads the rest in a way that esbuild cannot follow. */
const jsoncAsModule: Plugin = {
  name: "jsonc-as-module",
  setup(plugin) {
    plugin.onResolve({ filter: /^jsonc-parser$/ }, ({ kind, resolveDir }) =>
      plugin.resolve("jsonc-parser/lib/esm/main.js", { kind, resolveDir }),
    );
  },
};

/** Its build for Node is CommonJS, of which nothing can be left out, and needs `process`. */
const yamlAsModule: Plugin = {
  name: "yaml-as-module",
  setup(plugin) {
    plugin.onResolve({ filter: /^yaml$/ }, ({ importer }) => {
      if (!importer.startsWith(ownFile("formats"))) return undefined;
      const manifest = createRequire(importer).resolve("yaml/package.json");
      return { path: join(manifest, "../browser/index.js") };
    });
  },
};

function usualRemedy({ text }: Message): string {
  const missing = /^Could not resolve "([^."][^"]*)"/.exec(text)?.[1];
  if (missing && /^msi-?actions?\b/i.test(missing))
    return ` An action can import ${Object.keys(OWN_IMPORTS)
      .map((name) => `"${name}"`)
      .join(" and ")}.`;
  if (missing)
    return ` Install it: npm install ${/^(?:@[^/]+\/)?[^/]+/.exec(missing)?.[0] ?? missing}`;
  if (text.includes('".node"'))
    return " A native addon cannot be bundled; call Windows through session.native.";
  return text.startsWith("No loader")
    ? " Put the file in actions/assets, and read it with session.asset."
    : "";
}

export function describe(message: Message, remedy: string = usualRemedy(message)): string {
  const { text, location } = message;
  const fault = `${text.replace(/\.$/, "")}.${remedy}`;
  if (!location || location.file.endsWith("<entry>")) return fault;
  const { file, line, column, lineText } = location;
  return `${file}:${line}:${column + 1}: ${fault}\n  ${lineText.trim().slice(0, 200)}`;
}

export interface Compiled {
  code: Uint8Array;
  map?: Uint8Array;
  /** The files that are in it, relative to the project. */
  inputs: string[];
  warnings?: Message[];
}

/** Bundles `entry` as one ES module, and gives the output files' contents by extension. */
export async function compile(
  root: string,
  entry: string,
  options: BuildOptions,
): Promise<Compiled> {
  try {
    const { outputFiles, metafile, warnings } = await build({
      stdin: { contents: entry, resolveDir: root, sourcefile: "<entry>" },
      absWorkingDir: root,
      outfile: "actions.mjs",
      bundle: true,
      format: "esm",
      platform: "node",
      banner: { js: BANNER },
      logLevel: "silent",
      ...options,
      plugins: [...(options.plugins ?? []), jsoncAsModule, yamlAsModule, sourceEncodings],
      write: false,
    });
    const find = (extension: string): Uint8Array | undefined =>
      outputFiles.find((file) => file.path.endsWith(extension))?.contents;
    const inputs = Object.values(metafile?.outputs ?? {}).flatMap((out) => Object.keys(out.inputs));
    return { code: find(".mjs")!, map: find(".map"), inputs, warnings };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors?.length) throw error;
    const cause = errors.slice(0, ERRORS_SHOWN);
    throw new InputError(cause.map((message) => describe(message)).join("\n"), { cause });
  }
}

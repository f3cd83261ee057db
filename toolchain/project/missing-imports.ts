/** Finds the imports of names that a module of ours or of Node's does not export. */
import { builtinModules, isBuiltin } from "node:module";
import { pathToFileURL } from "node:url";
import type { Message, Plugin } from "esbuild";
import { InputError } from "../../runtime/define/errors.js";
import { compile, describe, loadersOf, OWN_IMPORTS, ownFile } from "./compile.js";
import { didYouMean, nearest } from "./suggest.js";

const NAMESPACE = "names";

async function exportsOf(module: string): Promise<string[]> {
  const own = OWN_IMPORTS[module];
  return Object.keys((await import(own ? pathToFileURL(ownFile(own)).href : module)) as object);
}

/** Stands for each such module with one that has only its names. */
const namesAlone: Plugin = {
  name: "names-alone",
  setup(plugin) {
    plugin.onResolve({ filter: /^[a-z]/ }, ({ path }) => {
      if (Object.hasOwn(OWN_IMPORTS, path) || isBuiltin(path))
        return { path, namespace: NAMESPACE };
      if (path.startsWith("node:")) {
        const remedy = didYouMean(
          path,
          builtinModules.map((name) => `node:${name}`),
        );
        return {
          errors: [{ text: `Node ${process.versions.node} has no module ${path}`, detail: remedy }],
        };
      }
      return path === "koffi" ? { path, external: true } : undefined;
    });
    plugin.onLoad({ filter: /./, namespace: NAMESPACE }, async ({ path }) => {
      const names = (await exportsOf(path)).map((name) => `any as ${JSON.stringify(name)}`);
      return { contents: `let any; export { ${names.join(", ")} };` };
    });
  },
};

async function remedyFor(module: string, name: string): Promise<string> {
  const known = await exportsOf(module);
  if (name === "default")
    return ` Name what you need in braces: import { ${known.includes("customAction") ? "customAction" : known[0]} } from "${module}".`;
  const others = Object.hasOwn(OWN_IMPORTS, module) ? Object.keys(OWN_IMPORTS) : [];
  for (const other of others)
    if ((await exportsOf(other)).includes(name)) return ` Import it from "${other}".`;
  const asType = /^[A-Z]/.test(name) ? " If it is a type, write `import type`." : "";
  return didYouMean(name, known) || `${asType} The nearest name is ${nearest(name, known)}.`;
}

const quotedIn = ({ text }: Message): string[] =>
  [...text.matchAll(/"([^"]*)"/g)].map((match) => match[1]!);

async function describeMissing(message: Message, module: string, name: string): Promise<string> {
  const what = name === "default" ? "default export" : `export named ${name}`;
  const text = `"${module}" has no ${what}`;
  return describe({ ...message, text }, await remedyFor(module, name));
}

async function reword(message: Message): Promise<string> {
  const [module, name] = quotedIn(message);
  if (!module?.startsWith(`${NAMESPACE}:`) || !name)
    return describe(message, message.detail as string | undefined);
  return describeMissing(message, module.slice(NAMESPACE.length + 1), name);
}

/** Throws if there are any. It compiles the files once more, so it is for when they have not loaded. */
export async function refuseMissingImports(root: string, files: readonly string[]): Promise<void> {
  try {
    await compile(root, `export default ${loadersOf(files)};`, { plugins: [namesAlone] });
  } catch (error) {
    const messages = (error as Error).cause as Message[] | undefined;
    if (!messages) throw error;
    throw new InputError((await Promise.all(messages.map(reword))).join("\n"));
  }
}

/** The import of all of one of our modules, as esbuild writes it in a bundle that leaves them out. */
const STAR_IMPORT = /^import \* as \S+ from "file:[^"]*\/(?:runtime|actions)\/index\.js";$/m;

/**
 * With `import * as`, a wrong name loads, and is `undefined`. That is only a warning, since code may
 * test for a name that a later release will have.
 */
export async function missingMemberWarnings(
  root: string,
  files: readonly string[],
  bundle: string,
): Promise<string[]> {
  if (!STAR_IMPORT.test(bundle)) return [];
  const { warnings = [] } = await compile(root, `export default ${loadersOf(files)};`, {
    plugins: [namesAlone],
  });
  return Promise.all(
    warnings.flatMap((message) => {
      const [name, module] = quotedIn(message);
      const plain = module?.slice(NAMESPACE.length + 1) ?? "";
      const isOurs = message.id === "import-is-undefined" && Object.hasOwn(OWN_IMPORTS, plain);
      return isOurs ? [describeMissing(message, plain, name!)] : [];
    }),
  );
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect, test } from "vitest";
import { install, makePackage, makeProject, readText } from "../support/index.js";

/** A debugger in a process of its own, since an install blocks this one. It prints where it stopped. */
const DEBUGGER = `
import { SourceMap } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
let target;
while (!(target = await fetch("http://127.0.0.1:" + process.argv[1] + "/json").then((r) => r.json(), () => {}))) await sleep(200);
const socket = new WebSocket(target[0].webSocketDebuggerUrl);
let id = 0, script, stops = 0;
const send = (method, params) => socket.send(JSON.stringify({ id: ++id, method, params }));
socket.onopen = () => { send("Debugger.enable"); send("Runtime.runIfWaitingForDebugger"); };
socket.onmessage = async ({ data }) => {
  const { method, params } = JSON.parse(data);
  if (method === "Debugger.scriptParsed" && params.url.endsWith("actions.mjs")) script = params;
  if (method !== "Debugger.paused") return;
  const payload = JSON.parse(Buffer.from(script.sourceMapURL.split(",")[1], "base64"));
  const map = new SourceMap(payload);
  const sourceOf = (line) => {
    const { originalSource, originalLine } = map.findEntry(line, 1e6);
    return originalSource + ":" + (originalLine + 1);
  };
  if (stops++ === 0) {
    let lineNumber = 0;
    while (lineNumber < script.endLine && sourceOf(lineNumber) !== "actions/mark.ts:4") lineNumber++;
    send("Debugger.setBreakpoint", { location: { scriptId: script.scriptId, lineNumber } });
  } else {
    console.log(sourceOf(params.callFrames[0].location.lineNumber), payload.sourcesContent.some((s) => s.includes("text: string")));
    await sleep(3500);
  }
  send("Debugger.resume");
};`;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as { port: number };
  await once(server.close(), "close");
  return String(port);
}

test("a debug build stops on a .ts line, outlasts its timeout, and does not wait to commit", async () => {
  const project = makeProject({
    "actions/mark.ts": `import { customAction } from "msi-actions";
export const action = customAction({ timeout: 200, data: { dir: "[INSTALLDIR]" } }, async (session) => {
  const text: string = "reached";
  await session.files.write(session.data.dir + "mark.txt", text);
});`,
  });
  const [msi, port] = [makePackage(), await freePort()];
  const built = project.ca("build", "--msi", msi.path, "--debug", port);
  expect(built.stderr).toContain("DEBUG BUILD: NEVER SHIP IT");

  const flags = ["--experimental-websocket", "--input-type=module", "-e", DEBUGGER, port];
  const client = spawn(process.execPath, flags, { stdio: ["ignore", "pipe", "inherit"] });
  const said = client.stdout.toArray();
  try {
    const { code, log } = install(msi, {}, { timeout: 60_000 });
    expect(log).toContain("msi-actions: warning: DEBUG BUILD: NEVER SHIP IT");
    expect(code).toBe(0);
  } finally {
    client.kill();
  }
  expect((await said).join("")).toBe("actions/mark.ts:4 true\n");
  expect(readText(`${msi.installDir}mark.txt`)).toBe("reached");
});

test("a normal build has no inspector code, and its host ignores --inspect", () => {
  const project = makeProject({
    "actions/probe.ts": `import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { customAction } from "msi-actions";
export const action = customAction(async (session) => {
  session.log("in bundle: " + /node:insp[e]ctor|waitFor[D]ebugger/.test(readFileSync(__filename, "utf8")));
  const env = { ...process.env, NODE_OPTIONS: "--inspect=127.0.0.1:0" };
  const child = spawnSync(process.execPath, ["--inspect=127.0.0.1:0"], { env, encoding: "utf8", timeout: 30000 });
  session.log("exited: " + Number.isInteger(child.status) + ", listened: " + /Debugger listening/.test(child.stderr));
});`,
  });
  const msi = makePackage();
  expect(project.ca("build", "--msi", msi.path).stderr).not.toContain("DEBUG");
  const { log } = install(msi);
  expect(log).toContain("Probe: in bundle: false");
  expect(log).toContain("Probe: exited: true, listened: false");
});

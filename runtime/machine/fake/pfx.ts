import { createRequire } from "node:module";
import type * as Tls from "node:tls";
import type { FakeResources } from "../machine.js";

/** With Node's own PKCS #12 reader, which is loaded only here. */
export const openPfx: FakeResources["openPfx"] = (bytes, passphrase) => {
  const tls = createRequire(process.execPath)("node:tls") as typeof Tls;
  try {
    const secureContext = tls.createSecureContext({ pfx: Buffer.from(bytes), passphrase });
    // It is never connected: a socket is Node's way to a context's certificate.
    const socket = new tls.TLSSocket(undefined as never, { secureContext });
    const der = socket.getX509Certificate()?.raw;
    socket.destroy();
    return der;
  } catch (error) {
    // The password is checked first, so a cipher that Node lacks, such as RC2, is another error.
    return /mac verify failure/i.test(String(error)) ? "wrongPassword" : undefined;
  }
};

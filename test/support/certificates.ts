/** Certificates for one test, made by OpenSSL. */
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tempFolder, tool } from "./scratch.js";

/** A root, an authority below it and a server below that. `pfx` has the last two, and the server's key. */
export function makeCertificates(password: string) {
  const folder = tempFolder();
  const openssl = (line: string) => tool("openssl", line.split(" "), folder);
  const read = (name: string) => readFileSync(join(folder, name));
  function make(name: string, issuer?: string) {
    const key = name === "server" ? "rsa:2048" : "ec -pkeyopt ec_paramgen_curve:P-256";
    const signer = issuer ? ` -CA ${issuer}.pem -CAkey ${issuer}.key` : "";
    openssl(
      `req -x509 -newkey ${key} -nodes -subj /CN=${name}.test -days 1 -keyout ${name}.key -out ${name}.pem${signer}`,
    );
    const { raw, fingerprint } = new X509Certificate(read(`${name}.pem`));
    const [pem, keyPem] = [read(`${name}.pem`).toString(), read(`${name}.key`).toString()];
    return { pem, keyPem, der: raw, thumbprint: fingerprint.replaceAll(":", "") };
  }
  const [root, authority, server] = [
    make("root"),
    make("authority", "root"),
    make("server", "authority"),
  ];
  openssl(
    `pkcs12 -export -in server.pem -inkey server.key -certfile authority.pem -passout pass:${password} -out server.pfx`,
  );
  return { root, authority, server, pfx: read("server.pfx") };
}

/** One certificate with its key, exported with each of these lists of `openssl pkcs12` options. */
export function makePfxFiles(exports: Record<string, string>) {
  const folder = tempFolder();
  const openssl = (line: string) => tool("openssl", line.split(" "), folder);
  const read = (name: string) => readFileSync(join(folder, name));
  openssl(
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=a.test -keyout key -out pem",
  );
  const files = Object.entries(exports).map(([name, options]) => {
    openssl(`pkcs12 -export -in pem -inkey key -out ${name} ${options}`);
    return [name, read(name)] as const;
  });
  const { fingerprint } = new X509Certificate(read("pem"));
  return { thumbprint: fingerprint.replaceAll(":", ""), files: Object.fromEntries(files) };
}

/** The remote addresses that Windows Firewall takes. */

const KEYWORD = /^(?:\*|localSubnet|defaultGateway|dhcp|dns|wins)$/i;
const IPV6_LOOPBACK = 1n;

interface Address {
  bits: 32 | 128;
  value: bigint;
}

const joined = (parts: readonly number[], width: bigint): bigint =>
  parts.reduce((sum, part) => (sum << width) + BigInt(part), 0n);

/** A part with a leading zero is refused, since some readers take it for octal. */
function parse(text: string): Address | undefined {
  const parts = text.split(".");
  if (parts.length === 4 && parts.every((part) => /^(?:0|[1-9]\d*)$/.test(part) && +part <= 255))
    return { bits: 32, value: joined(parts.map(Number), 8n) };
  const [head = [], tail, more] = text.split("::").map((half) => (half ? half.split(":") : []));
  const missing = 8 - head.length - (tail?.length ?? 0);
  if (more || (tail ? missing < 1 : missing !== 0)) return undefined;
  const groups = [...head, ...Array<string>(missing).fill("0"), ...(tail ?? [])];
  if (!groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  const numbers = groups.map((group) => parseInt(group, 16));
  return { bits: 128, value: joined(numbers, 16n) };
}

/** The length of the prefix that a number or a mask gives. */
function prefixOf(text: string, { bits }: Address): number | undefined {
  if (/^\d+$/.test(text)) return Number(text) <= bits ? Number(text) : undefined;
  const mask = parse(text);
  if (bits !== 32 || mask?.bits !== 32) return undefined;
  return /^(1*)0*$/.exec(mask.value.toString(2).padStart(32, "0"))?.[1]!.length;
}

/** The remedy for an address, subnet or range that Windows would refuse. */
export function addressFault(item: string): string | undefined {
  if (KEYWORD.test(item)) return undefined;
  const unread = 'Give an IP address, a subnet such as "10.0.0.0/8", a range or "localSubnet"';
  const [, start = "", sign, rest = ""] = /^([^/-]+)(?:([/-])(.+))?$/.exec(item) ?? [];
  const first = parse(start);
  if (!first) return unread;
  if (sign === "-") {
    const last = parse(rest);
    if (last?.bits !== first.bits) return unread;
    return last.value < first.value ? "Give the lower address of a range first" : undefined;
  }
  const prefix = sign ? prefixOf(rest, first) : first.bits;
  if (prefix === undefined) return unread;
  if (prefix === 0) return "Windows takes no subnet of every address, so leave the option out";
  if (first.bits === 32) return undefined;
  if (prefix === 128 && first.value <= IPV6_LOOPBACK)
    return "Windows does not filter this computer's own traffic, so leave that address out";
  const isStart = first.value % (1n << BigInt(128 - prefix)) === 0n;
  return isStart ? undefined : "Give an IPv6 subnet by its first address";
}

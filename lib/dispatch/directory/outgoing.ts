// From a name to what an encoder takes.
import { quote } from '../../settings/values';
import type { Address } from '../book/addresses';
import type { Entry } from '../book/book';
import { isExact } from '../book/selcall-pattern';

interface Outgoing {
  /** The scheme whose encoder sends it. */
  readonly scheme: string;
  readonly payload?: unknown;
  readonly settings?: Readonly<Record<string, unknown>>;
}

function outgoingOf(address: Address): Outgoing {
  switch (address.type) {
    case 'selcall': {
      const { code, toneSet } = address;
      return { scheme: 'selcall', payload: code.replace('+', '-'), settings: toneSet ? { toneSet } : undefined };
    }
    case 'two-tone': return { scheme: 'two-tone', payload: { a: address.a, b: address.b } };
    case 'long-tone': return { scheme: 'two-tone', payload: { hz: address.hz } };
    case 'dtmf': return { scheme: 'dtmf', payload: address.code };
    case 'ctcss': return { scheme: 'ctcss', settings: { tone: address.hz } };
    case 'dcs': return { scheme: 'dcs', settings: { code: address.label } };
    case 'xtcss': return { scheme: 'xtcss', payload: address.address };
  }
}

const folded = (name: string): string => name.trim().replace(/\s+/g, ' ').normalize().toLowerCase();

/** The first address of each scheme that has this name. A later one is often the group that it belongs to. */
export function outgoingFor(entries: readonly Entry[], name: string): Outgoing[] {
  const wanted = folded(name);
  const alike = entries.filter((entry) => folded(entry.name) === wanted);
  const named = alike.some((entry) => entry.name === name) ? alike.filter((entry) => entry.name === name) : alike;
  if (!named.length) throw new Error(`${quote(name)} is not in the address book`);
  const all = named.filter(({ address }) => address.type !== 'selcall' || isExact(address.code)).map(({ address }) => outgoingOf(address));
  if (!all.length) throw new Error(`${quote(name)} is a range or pattern, which cannot be sent; list its group call, such as 123AA`);
  const schemes = new Set<string>();
  return all.filter(({ scheme }) => !schemes.has(scheme) && schemes.add(scheme));
}

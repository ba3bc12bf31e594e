// Which entries a call is for.
import { roundTo } from '../../dsp/levels';
import { TONE_SETS } from '../../signalling/selcall/tone-sets';
import { ALL_CALL } from '../../signalling/xtcss/word';
import type { Address } from '../book/addresses';
import type { Entry } from '../book/book';
import { ANY, breadthIfReached, isExact } from '../book/selcall-pattern';
import type { Heard } from '../calls';

/** Less than half the step between the closest standard tones, 159.8 and 162.2 Hz. */
const CTCSS_TOLERANCE_PERCENT = 0.6;

const MAX_CODE_LENGTH = 256;

interface Nearest {
  readonly nearest: string;
  /** For tones: how far off the worse one is. */
  readonly nearestPercent?: number;
}

const percentOff = (heard: unknown, listed: number): number => (typeof heard === 'number' ? 100 * Math.abs(heard / listed - 1) : NaN);
const codeOf = (code: unknown): string => (typeof code === 'string' && code.length <= MAX_CODE_LENGTH ? code : '');
const typeOf = ({ type }: Heard): unknown => (type === 'dtmf-command' ? 'dtmf' : type);
const setNamed = (name: unknown): (typeof TONE_SETS)[number] | undefined => TONE_SETS.find((set) => set.name === name);

/** Those with the lowest score, of all that have one. */
function lowest(entries: readonly Entry[], score: (address: Address) => number | undefined): Entry[] {
  const scores = entries.map(({ address }) => score(address) ?? NaN);
  const least = scores.reduce((best, each) => (each < best ? each : best), Infinity);
  return entries.filter((_, i) => scores[i] === least && least < Infinity);
}

/** How far off each tone is, for an address that is made of tones. */
function offsets(address: Address, { a, b, hz }: Heard): number[] | undefined {
  if (address.type === 'two-tone') return [percentOff(a, address.a), percentOff(b, address.b)];
  return 'hz' in address ? [percentOff(hz, address.hz)] : undefined;
}

function matchTones(entries: readonly Entry[], event: Heard, tolerancePercent: number): Entry[] {
  return lowest(entries, (address) => {
    const off = offsets(address, event) ?? [NaN];
    const own = 'tolerancePercent' in address ? address.tolerancePercent : undefined;
    const limit = address.type === 'ctcss' ? CTCSS_TOLERANCE_PERCENT : own ?? tolerancePercent;
    return roundTo(Math.max(...off), 6) <= limit ? Math.hypot(...off) : undefined;
  });
}

function matchSelcall(all: readonly Entry[], event: Heard): Entry[] {
  const heardSet = setNamed(event.toneSet);
  // Sets that share their digits' tones cannot be told apart on the air.
  const entries = all.filter(({ address }) => {
    const listedSet = 'toneSet' in address ? setNamed(address.toneSet) : undefined;
    return !listedSet || !heardSet || listedSet.hz[1] === heardSet.hz[1];
  });
  const breadth = (address: Address, code: string): number | undefined =>
    (address.type === 'selcall' && code ? breadthIfReached(address.code, code) : undefined);
  const groupTone = heardSet ? heardSet.groupTone : 'A';
  const reach = (code: string): Entry[] => {
    const own = lowest(entries, (address) => breadth(address, code));
    if (!groupTone || !code.includes(groupTone)) return own;
    const group = code.replaceAll(groupTone, ANY);
    return [...own, ...entries.filter(({ address }) => breadth(address, group) !== undefined)];
  };
  const parts = Array.isArray(event.parts) ? event.parts.slice(0, 2).map(codeOf) : [];
  if (!parts.length) return reach(codeOf(event.code));
  const both = entries.filter(({ address }) => 'code' in address && address.code === parts.join('+'));
  return both.length ? both : parts.flatMap(reach);
}

function matchCode(entries: readonly Entry[], code: string): Entry[] {
  // A DTMF command comes without its terminator.
  return lowest(entries, (address) => {
    if (!code || !('code' in address)) return undefined;
    return address.code === code ? 0 : address.code.replace(/[#*]$/, '') === code ? 1 : undefined;
  });
}

/** The entries that a call alerts, the closest first. */
export function matchEntries(all: readonly Entry[], event: Heard, tolerancePercent: number): Entry[] {
  const type = typeOf(event);
  const entries = all.filter(({ address }) => address.type === type);
  if (type === 'selcall') return [...new Set(matchSelcall(entries, event))];
  if (type === 'dtmf' || type === 'dcs') return matchCode(entries, codeOf(event.code));
  if (type !== 'xtcss') return matchTones(entries, event, tolerancePercent);
  const own = entries.filter(({ address }) => 'address' in address && address.address === event.address);
  return event.address === ALL_CALL ? [...new Set([...own, ...entries])] : own;
}

function digitsApart(listed: string, heard: string): number {
  const ends = listed.split('..');
  if (ends.length > 1) return Math.min(...ends.map((end) => digitsApart(end, heard)));
  const wrong = [...listed].filter((digit, i) => digit !== heard[i] && isExact(digit)).length;
  return wrong + Math.max(0, heard.length - listed.length);
}

/** Undefined unless at least half of the digits are right: any code is a few digits from any other. */
function codeDistance(listed: string, { code, parts }: Heard): number | undefined {
  const both = Array.isArray(parts) ? parts.slice(0, 2).map(codeOf) : [];
  const heard = listed.includes('+') ? [both.join('+')] : both.length ? both : [codeOf(code)];
  const fixedDigits = [...listed.split('..')[0]].filter(isExact).length;
  const distances = heard.filter(Boolean).map((each) => digitsApart(listed, each)).filter((apart) => apart <= fixedDigits / 2);
  return distances.length ? Math.min(...distances) : undefined;
}

/** The entry of its own kind that an unlisted call is most like. */
export function nearestEntry(all: readonly Entry[], event: Heard): Nearest | undefined {
  const [entry] = lowest(all.filter(({ address }) => address.type === typeOf(event)), (address) => {
    if ('code' in address) return codeDistance(address.code, event);
    if ('address' in address) return typeof event.address === 'number' ? Math.abs(address.address - event.address) : undefined;
    return Math.hypot(...(offsets(address, event) ?? [NaN]));
  });
  const off = entry && offsets(entry.address, event);
  return entry && { nearest: entry.name, ...(off && { nearestPercent: roundTo(Math.max(...off), 1) }) };
}

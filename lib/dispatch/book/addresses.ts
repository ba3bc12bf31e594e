// From the cells of a row to the signals that call it.
import { naming, quote, toNumber, toNumberIn } from '../../settings/values';
import { formatTone, parseTone } from '../../signalling/ctcss/tones';
import { parseDcsCode } from '../../signalling/dcs/codes';
import { PAUSE_MARK, parseKeys } from '../../signalling/dtmf/table';
import { DIGITS } from '../../signalling/selcall/code';
import { toneSetNamed } from '../../signalling/selcall/tone-sets';
import { type Page, type PlanName, capCodeToPage, isCapCode } from '../../signalling/two-tone/cap-codes';
import { TWO_TONE_ENCODE_FIELDS } from '../../signalling/two-tone/fields';
import { formatPage, parsePage } from '../../signalling/two-tone/pages';
import { PAGE_TONES } from '../../signalling/two-tone/table';
import { ADDRESSES } from '../../signalling/xtcss/word';
import { bare } from './headings';
import type { Row } from './rows';
import { type SelcallPattern, readSelcallPattern } from './selcall-pattern';

/** Named as the fields of the events that they match. */
export type Address =
  | { readonly type: 'selcall'; readonly code: SelcallPattern; readonly toneSet?: string }
  | { readonly type: 'two-tone'; readonly a: number; readonly b: number; readonly tolerancePercent?: number }
  | { readonly type: 'long-tone'; readonly hz: number; readonly tolerancePercent?: number }
  | { readonly type: 'dtmf'; readonly code: string }
  | { readonly type: 'ctcss'; readonly hz: number }
  | { readonly type: 'dcs'; readonly code: string; readonly label: string }
  | { readonly type: 'xtcss'; readonly address: number };

type Cells = Row['cells'];

/** What a type column, or a word before a code, says. */
interface Kind {
  readonly type: Address['type'];
  readonly toneSet?: string;
  readonly plan?: PlanName;
}

export const TOLERANCE_PERCENT = { min: 0.1, max: 10, unit: '%' } as const;

const KIND_NAMES: Readonly<Record<Address['type'], string>> = {
  selcall: 'selcall selcal 5tone fivetone',
  'two-tone': 'twotone 2tone qc qc2 qcii quickcall quickcall2 quickcallii cap capcode plectron reach ab',
  'long-tone': 'longtone long singletone',
  dtmf: 'dtmf',
  ctcss: 'ctcss pl',
  dcs: 'dcs dpl',
  xtcss: 'xtcss',
};

export const ADDRESS_TYPES = Object.keys(KIND_NAMES) as Address['type'][];

export function kindNamed(text: string): Kind | undefined {
  const name = bare(text);
  const type = ADDRESS_TYPES.find((each) => KIND_NAMES[each].split(' ').includes(name));
  if (type || !name) return type && { type };
  if (/^ge(?:type)?(?:99)?$/.test(name)) return { type: 'two-tone', plan: 'ge' };
  try {
    return { type: 'selcall', toneSet: toneSetNamed(name).name };
  } catch {
    return undefined;
  }
}

/** Spreadsheets write exponents and group thousands. Since no tone is under 10 Hz, "1,153" and "1.153" can only be 1153. */
function plainHz(text: string): string {
  if (/^\d[.,]\d{3,15}E\+?0?[123]$/i.test(text)) return String(Number(text.replace(',', '.')));
  const grouped = /^(\d)([,.'’\s])(\d{3})(?:(?!\2)[.,](\d+))?(?:\s*hz)?$/i.exec(text);
  return grouped ? `${grouped[1]}${grouped[3]}.${grouped[4] ?? 0}` : text.replace(/^(\d{3}),(?=\d)/, '$1.');
}

function toneOf(name: string, text: string | undefined): number | undefined {
  // Some programs write 0 for no tone.
  if (!text || /^0+(?:[.,]0*)?(?:\s*hz)?$/i.test(text)) return undefined;
  return naming(name, () => toNumberIn(plainHz(text), PAGE_TONES));
}

function toleranceOf(text: string): number {
  const number = toNumber(text, '%');
  // TwoToneDetect and spreadsheets write 2% as 0.02.
  return toNumberIn(text.includes('%') || number > 0.1 ? number : Number((100 * number).toFixed(6)), TOLERANCE_PERCENT);
}

function pageAddress(page: Page, { tolerance }: Cells): Address {
  const own = tolerance ? { tolerancePercent: naming('tolerance', () => toleranceOf(tolerance)) } : {};
  return 'hz' in page ? { type: 'long-tone', ...page, ...own } : { type: 'two-tone', ...page, ...own };
}

function planOf({ plan }: Cells, kind?: Kind): PlanName | undefined {
  if (!plan) return kind?.plan;
  const named = kindNamed(plan);
  return named?.type === 'two-tone' ? named.plan : naming('plan', () => TWO_TONE_ENCODE_FIELDS.plan.parse(plan));
}

function readCapCode(text: string, cells: Cells, kind?: Kind): Address {
  if (/^\d\d?$/.test(text)) throw new Error(`the cap code ${text} is short: a spreadsheet may have stripped its leading zeros`);
  return pageAddress(capCodeToPage(text, planOf(cells, kind)), cells);
}

function readAs(kind: Kind, text: string, cells: Cells): Address {
  const digits = cells.digits ? naming('digits', () => toNumberIn(cells.digits, { ...DIGITS, min: 1 })) : undefined;
  switch (kind.type) {
    case 'selcall': {
      const toneSet = cells.toneSet ? toneSetNamed(cells.toneSet).name : kind.toneSet;
      return { type: 'selcall', code: readSelcallPattern(text, digits), ...(toneSet && { toneSet }) };
    }
    case 'two-tone': return /^\d\d?$/.test(text) || isCapCode(text) ? readCapCode(text, cells, kind) : pageAddress(parsePage(text), cells);
    case 'long-tone': return pageAddress({ hz: naming('long tone', () => toNumberIn(plainHz(text), PAGE_TONES)) }, cells);
    case 'dtmf': {
      const code = parseKeys(text).replaceAll(PAUSE_MARK, '');
      return { type: 'dtmf', code: /^\d+$/.test(code) ? code.padStart(digits ?? 0, '0') : code };
    }
    case 'ctcss': return { type: 'ctcss', hz: parseTone(text) };
    case 'dcs': {
      const { code, label } = parseDcsCode(text);
      return { type: 'dcs', code, label };
    }
    case 'xtcss': return { type: 'xtcss', address: naming('XTCSS address', () => toNumberIn(text, ADDRESSES)) };
  }
}

function typeOfTone(text: string): Address['type'] {
  return parseFloat(plainHz(text)) < PAGE_TONES.min ? 'ctcss' : 'long-tone';
}

/** A code is a selcall address unless it is written as no selcall address can be. */
function typeOfCode(code: string, cells: Cells): Address['type'] {
  if (/^D\d{3}$|^D?\d{3}[NI]$/i.test(code)) return 'dcs';
  if (code.includes('#') || /^\*\d+\*?$/.test(code)) return 'dtmf';
  if ((code.includes('/') && !/^\d{5}/.test(code)) || (isCapCode(code) && (cells.plan || /^(?:QC|GE)/i.test(code)))) return 'two-tone';
  // "501.0" is more likely a code that has been through a spreadsheet than a tone.
  if (/hz$|^\d{2,4}[.,]\d?[1-9]0?$|^(?:67|77|100|123)[.,]0$/i.test(code)) return typeOfTone(code);
  return 'selcall';
}

function readCode(code: string, cells: Cells, kind: Kind | undefined): Address {
  const [, word, rest] = /^([a-z][\w-]*)[\s:]+(\S.*)$/i.exec(code) ?? [];
  const named = word && !isCapCode(code) ? kindNamed(word) : undefined;
  return named ? readAs(named, rest, cells) : readAs(kind ?? { type: typeOfCode(code, cells) }, code, cells);
}

interface RowReading {
  readonly addresses: Address[];
  /** Cells that could have been an address and were not taken as one. */
  readonly spare: [heading: string, text: string][];
  readonly warnings: string[];
}

function readTones(cells: Cells, kind: Kind | undefined, { warnings }: RowReading): Address | undefined {
  if (kind?.type === 'ctcss' && cells.a && !cells.b) return readAs(kind, cells.a, cells);
  const [a, b] = [toneOf('tone A', cells.a), toneOf('tone B', cells.b)];
  const hz = a ?? b;
  if (hz === undefined) return undefined;
  if (a && b && a !== b) return pageAddress({ a, b }, cells);
  if (a !== b && kind?.type !== 'long-tone') {
    const missing = `tone ${a ? 'B' : 'A'} is missing`;
    if (cells.longTone && !kind) return undefined;
    if (kind || !a) throw new Error(`${missing}; if this is a long tone, give it the type long-tone`);
    warnings.push(`${missing}, so this is taken as a long tone of ${hz} Hz; to confirm that, give it the type long-tone`);
  }
  return pageAddress({ hz }, cells);
}

/** Every address in a row. Throws if there is none, or one that cannot be read. */
export function readAddresses(cells: Cells): RowReading {
  const reading: RowReading = { addresses: [], spare: [], warnings: [] };
  const { addresses, spare, warnings } = reading;
  const { code, capCode, type } = cells;
  const kind = type ? kindNamed(type) : undefined;
  if (type && !kind) throw new Error(`the type ${quote(type)} is not one of ${ADDRESS_TYPES.join(', ')}`);
  const add = (text: string | undefined, as: Address['type']): void => {
    if (text) addresses.push(readAs(kind?.type === as ? kind : { type: as }, text, cells));
  };

  const tones = readTones(cells, kind, reading);
  if (tones) addresses.push(tones);
  // TwoToneDetect would take 0.15 for 15%, and so would a spreadsheet.
  if (/^0?[.,](?!10*$)[1-9]\d*$/.test(cells.tolerance ?? '')) {
    warnings.push(`the tolerance ${cells.tolerance} is taken as a percentage, not a fraction; to confirm that, write ${cells.tolerance}%`);
  }
  // Beside tones, a cap code is only their label: the plan that it belongs to is seldom given.
  const labels = code !== undefined && tones !== undefined && (kind ? kind.type === tones.type : isCapCode(code) && !cells.digits);
  if (labels && !kind) warnings.push(`the code ${code} is taken as a label for the tones; if it is a selcall address, write its leading zeros`);
  if (labels) spare.push(['code', code]);
  else if (code) addresses.unshift(readCode(code, cells, kind));
  if (capCode && addresses.length) spare.push(['capCode', capCode]);
  else if (capCode) addresses.push(/^\d{5}/.test(capCode) ? readCode(capCode, cells, kind) : readCapCode(capCode, cells, kind));
  add(cells.selcall, 'selcall');
  add(cells.pair, 'two-tone');
  if (toneOf('long tone', cells.longTone)) add(cells.longTone, 'long-tone');
  add(cells.dtmf, 'dtmf');
  add(cells.xtcss, 'xtcss');

  // Beside a page, a squelch tone is the channel's, and would alert this crew for every transmission on it.
  const paged = addresses.length > 0;
  for (const squelch of ['ctcss', 'dcs'] as const) {
    const text = cells[squelch];
    if (text && paged) spare.push([squelch, text]);
    else add(text, squelch);
  }
  if (cells.hz && addresses.length) spare.push(['tone', cells.hz]);
  else if (cells.hz) addresses.push(readAs(kind ?? { type: typeOfTone(cells.hz) }, cells.hz, cells));
  if (!addresses.length) throw new Error('it has no code or tones; begin it with # if it is only a note');
  return reading;
}

/** In a few words, without its type. */
export function describeAddress(address: Address): string {
  switch (address.type) {
    case 'selcall': return address.toneSet ? `${address.code} ${address.toneSet}` : address.code;
    case 'two-tone': case 'long-tone': return formatPage(address) + (address.tolerancePercent ? ` ±${address.tolerancePercent}%` : '');
    case 'dtmf': return address.code;
    case 'ctcss': return formatTone(address.hz);
    case 'dcs': return address.label;
    case 'xtcss': return String(address.address);
  }
}

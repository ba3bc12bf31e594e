// Pages as people write them. Runs in the editor too.
import { isBlank, isRecord, naming, quote, toNumberIn, toText } from '../../settings/values';
import { type Page, type PlanName, capCodeToPage, isCapCode } from './cap-codes';
import { PAGE_TONES } from './table';

const MAX_STACKED_PAGES = 32;
const MAX_PAGE_CHARACTERS = 60;
const FORMS = 'two tones ("600.9/788.5" or {a, b}), a long tone ("1000 Hz" or {hz}) or a cap code ("216")';

function toneOf(name: string, value: unknown): number {
  return naming(name, () => toNumberIn(value, PAGE_TONES));
}

function pairOf(first: unknown, second: unknown): Page {
  const [a, b] = [toneOf('tone A', first), toneOf('tone B', second)];
  if (a === b) throw new Error(`tones A and B are both ${a} Hz; write one long tone as "${a} Hz"`);
  return { a, b };
}

/** One page. Three digits alone are a cap code, so a long tone under 1000 Hz needs its unit or a decimal point. */
export function parsePage(value: unknown, plan?: PlanName): Page {
  if (isRecord(value)) {
    if (value.a !== undefined || value.b !== undefined) return pairOf(value.a, value.b);
    if (value.hz !== undefined) return { hz: toneOf('the long tone', value.hz) };
    if (value.capCode !== undefined) return capCodeToPage(toText(value.capCode).slice(0, MAX_PAGE_CHARACTERS), plan);
  }
  const text = typeof value === 'string' || typeof value === 'number' ? toText(value) : '';
  if (text && text.length <= MAX_PAGE_CHARACTERS) {
    if (isCapCode(text)) return capCodeToPage(text, plan);
    // A lone comma is a decimal mark, unless more digits follow it than a tone's decimals have.
    const tones = text.replace(/\s*hz/gi, '').split(/\s*[/+>:-]\s*|,?\s+|,(?=\d{3})/);
    if (tones.every((tone) => /^\d[\d.,]*$/.test(tone))) {
      if (tones.length === 1) return { hz: toneOf('the long tone', tones[0]) };
      if (tones.length === 2) return pairOf(tones[0], tones[1]);
    }
  }
  throw new Error(`${quote(value)} is not a page: expected ${FORMS}`);
}

/** One page, or several to be stacked: a list, or text with semicolons between them. */
export function parsePages(value: unknown, plan?: PlanName): Page[] {
  const items: unknown[] = Array.isArray(value) ? value : typeof value === 'string' ? value.split(';', MAX_STACKED_PAGES + 1) : [value];
  if (isBlank(value) || !items.length) throw new Error(`there is no page to send: expected ${FORMS}`);
  if (items.length > MAX_STACKED_PAGES) throw new Error(`at most ${MAX_STACKED_PAGES} pages can be stacked`);
  if (items.length === 1) return [parsePage(items[0], plan)];
  return Array.from(items, (item, i) => naming(`page ${i + 1}`, () => {
    // [600, 788] could as well be one pair, two long tones or two cap codes.
    if (typeof item === 'number') throw new Error(`a bare number in a list is ambiguous: expected ${FORMS}`);
    return parsePage(item, plan);
  }));
}

export function formatPage(page: Page): string {
  return 'hz' in page ? `${page.hz} Hz` : `${page.a}/${page.b} Hz`;
}

// What every source of entries is turned into, before anything in it is understood.
import type { Layout, Role } from './headings';

export const MAX_ROWS = 20_000;
export const MAX_COLUMNS = 100;

export interface Row {
  /** As its author would look for it: "row 7". */
  readonly where: string;
  readonly cells: Readonly<Partial<Record<Role, string>>>;
  /** The cells that are only passed on, by heading. */
  readonly others: readonly (readonly [heading: string, text: string])[];
  /** What the source already knows to be wrong with it. */
  readonly fault?: string;
  /** Why it is taken for a title or a footer, which is worth a word only if it reads as an entry. */
  readonly leftOut?: string;
}

/** Takes off padding, invisible marks, and the wrapping that keeps a spreadsheet from treating a code as a number. */
export function cleanCell(cell: string): string {
  return cell.replace(/[\u200b\u200e\u200f\ufeff]/g, '').trim().replace(/^="(.*)"$/, '$1').replace(/^'(?=[\d*#])/, '').normalize();
}

/** What people and exports write for "nothing here". */
const PLACEHOLDER = /^(?:[-–—]+|#?n\/?a|none|null|nan)$/i;

export function rowOf(where: string, headings: readonly string[], layout: Layout, texts: readonly string[]): Row {
  const roles = new Map(Object.entries(layout).map(([role, column]) => [column, role as Role]));
  const cells: Partial<Record<Role, string>> = {};
  const others: [string, string][] = [];
  texts.forEach((text, column) => {
    const role = roles.get(column);
    if (!text) return;
    if (!role && headings[column]) others.push([headings[column], text]);
    if (role === 'name') cells.name = text;
    else if (role && !PLACEHOLDER.test(text)) cells[role] = text.normalize('NFKC');
  });
  return { where, cells, others };
}

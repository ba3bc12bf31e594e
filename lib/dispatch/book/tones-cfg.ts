// TwoToneDetect's tones.cfg: an INI file with a section for each entry. Its commands and addresses are only text here.
import { quote } from '../../settings/values';
import { bare, layoutOf } from './headings';
import { MAX_COLUMNS, MAX_ROWS, type Row, cleanCell, rowOf } from './rows';

const HEADING = /^\[([^\]]{0,200})\]\s*(?:[#;].*)?$/;
const SETTING = /^([^=:[]{1,200})[=:](.*)$/s;
const COMMENT = /^[#;]/;

interface Section {
  readonly title: string;
  readonly line: number;
  /** By the key without its case. */
  readonly settings: Map<string, [key: string, text: string]>;
  fault?: string;
}

export function isTonesCfg(text: string): boolean {
  const lines = text.split('\n', 500).map(cleanCell);
  const first = lines.findIndex((line) => HEADING.test(line));
  return first >= 0 && lines.slice(first).some((line) => /^\w[\w ]{0,40}[=:]/.test(line));
}

function sectionsOf(text: string): Section[] {
  const sections: Section[] = [];
  let last: { setting: [string, string]; indent: number } | undefined;
  text.split('\n').forEach((raw, i) => {
    const line = cleanCell(raw);
    const section = sections.at(-1);
    const indent = raw.search(/\S/);
    // Python saves the later lines of an e-mail's text behind a tab, and they may read "Type: fire" or "[d]".
    if (last && indent > last.indent && raw.startsWith('\t') && !COMMENT.test(line) && !/^\w+\s*=/.test(line)) {
      last.setting[1] += `\n${line}`;
      return;
    }
    const title = HEADING.exec(line)?.[1].trim();
    if (title !== undefined) {
      if (sections.push({ title, line: i + 1, settings: new Map() }) > MAX_ROWS) throw new Error(`a book has at most ${MAX_ROWS} entries`);
      last = undefined;
    }
    if (title !== undefined || !line || COMMENT.test(line)) return;
    const [, key, value] = SETTING.exec(line)?.map(cleanCell) ?? [];
    if (!section) {
      if (key && Object.keys(layoutOf([key]).layout).length) throw new Error(`line ${i + 1}: ${quote(key)} comes before any [section]`);
      return;
    }
    if (!key && last && indent > last.indent) last.setting[1] += `\n${line}`;
    else if (!key) section.fault ??= `line ${i + 1} is neither a [section] nor key = value`;
    else if (section.settings.has(bare(key))) section.fault ??= `line ${i + 1} gives ${quote(key)} again; is a [section] heading missing?`;
    else if (section.settings.size >= MAX_COLUMNS) section.fault ??= `it has more than ${MAX_COLUMNS} settings`;
    else section.settings.set(bare(key), (last = { setting: [key, value.replace(/^"([^"]*)"$/, '$1')], indent }).setting);
  });
  return sections;
}

export function tonesCfgRows(text: string): Row[] {
  const sections = sectionsOf(text);
  const defaults = sections.find(({ title }) => title === 'DEFAULT');
  return sections.filter((section) => section !== defaults || section.fault).map(({ title, line, settings, fault }) => {
    const all = [...new Map([...(defaults?.settings ?? []), ...settings]).values()].filter(([, value]) => value);
    const keys = all.map(([key]) => key);
    const { layout } = layoutOf(keys);
    // A remark may follow a number, but a name may have # or ; in it.
    const numbers = [layout.a, layout.b, layout.longTone, layout.tolerance];
    const texts = all.map(([, value], i) => (numbers.includes(i) ? value.split(/\s[#;]/, 1)[0].trim() : value));
    const row = rowOf(`section [${title}], line ${line}`, keys, layout, texts);
    return { ...row, cells: { name: title, ...row.cells }, fault };
  });
}

// Which column holds what.

/** The headings of the columns that hold an address, without case, spaces or units. */
const ADDRESS_HEADINGS = {
  code: 'code codes callcode pagercode pagecode',
  selcall: 'selcall selcal selcallcode selcallid selcalladdress fivetone 5tone fivetonecode 5tonecode zvei zveicode schleife',
  a: 'a atone tonea tone1 1tone firsttone 1sttone afreq freqa afrequency frequencya toneafreq toneafrequency atonefreq atonefrequency '
    + 'freq1 frequency1 tone1freq tone1frequency',
  b: 'b btone toneb tone2 secondtone 2ndtone bfreq freqb bfrequency frequencyb tonebfreq tonebfrequency btonefreq btonefrequency '
    + 'freq2 frequency2 tone2freq tone2frequency',
  pair: 'twotone 2tone tonepair',
  capCode: 'capcode cap',
  longTone: 'longtone long singletone longtonefreq longtonefrequency',
  dtmf: 'dtmf dtmfcode',
  xtcss: 'xtcss xtcssaddress',
  ctcss: 'ctcss ctcsstone pl pltone',
  dcs: 'dcs dcscode dpl',
} as const;

/** Where a book has several of one kind, the first here is used and the rest are passed on. */
const OTHER_HEADINGS = {
  name: 'name description desc alias label alphatag stationname agencyname departmentname unitname displayname '
    + 'station agency department dept unit crew callsign nom nombre naam bezeichnung',
  type: 'type scheme signalling signaling format kind',
  hz: 'hz tone',
  toneSet: 'toneset',
  plan: 'plan codeplan',
  digits: 'digits',
  tolerance: 'tolerance tonetolerance tolerancepercent',
} as const;

/** These hold the code only in a book with no better column: elsewhere an address is a street, and a frequency the channel's. */
const VAGUE_CODE_HEADINGS = ['address', 'tones', 'frequency', 'number', 'id'];

export type Role = keyof typeof ADDRESS_HEADINGS | keyof typeof OTHER_HEADINGS;

/** The column of each role that a book has. */
export type Layout = Partial<Record<Role, number>>;

const MAX_HEADING_LENGTH = 60;

/** "Tone A (Hz)" becomes "tonea". */
export function bare(heading: string): string {
  return heading.slice(0, MAX_HEADING_LENGTH).toLowerCase().replace(/[^\p{L}\d]/gu, '').replace(/(?<=.)hz$/, '');
}

const ROLES = new Map(Object.entries({ ...ADDRESS_HEADINGS, ...OTHER_HEADINGS })
  .flatMap(([role, names]) => names.split(' ').map((name, rank) => [name, { role: role as Role, rank }] as const)));

export function hasAddress(layout: Layout): boolean {
  return Object.keys(layout).some((role) => role in ADDRESS_HEADINGS);
}

/** `clash` is two columns that claim to hold the same address. */
export function layoutOf(headings: readonly string[]): { layout: Layout; clash?: [number, number] } {
  const names = headings.map(bare);
  const layout: Layout = {};
  let clash: [number, number] | undefined;
  names.forEach((name, column) => {
    const known = ROLES.get(name);
    if (!known) return;
    const earlier = layout[known.role];
    if (earlier !== undefined && known.role in ADDRESS_HEADINGS) clash ??= [earlier, column];
    if (earlier === undefined || known.rank < (ROLES.get(names[earlier])?.rank ?? 0)) layout[known.role] = column;
  });
  const vague = hasAddress(layout) ? undefined : VAGUE_CODE_HEADINGS.find((name) => names.includes(name));
  if (vague) layout.code = names.indexOf(vague);
  return { layout, clash };
}

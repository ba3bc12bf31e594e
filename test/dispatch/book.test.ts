import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseBook } from '../../lib/dispatch/book/file';

const read = (text) => parseBook(Buffer.from(text));
const understood = (book) => book.entries.map(({ name, address, columns }) => ({ name, ...address, ...columns }));

const TABLE = [['name', 'code', 'a', 'b', 'district'], ['Süd', '00501', '', '', 'Nord'], ['St. Mary’s €', '', '910.5', '1153.4', 'West']];
const EXPECTED = [
  { name: 'Süd', type: 'selcall', code: '00501', district: 'Nord' },
  { name: 'St. Mary’s €', type: 'two-tone', a: 910.5, b: 1153.4, district: 'West' },
];
const csv = (delimiter = ',', cell = (text) => text) => TABLE.map((row) => row.map(cell).join(delimiter)).join('\r\n');
const windows1252 = (text) => Buffer.from(text.replace('’', '\x92').replace('€', '\x80'), 'latin1');

describe('a book reads the same when saved', () => {
  test.for(Object.entries({
    'as UTF-8': csv(),
    'with a byte-order mark': `\ufeff${csv()}`,
    'as UTF-16 with tabs': Buffer.from(`\ufeff${csv('\t')}`, 'utf16le'),
    'as big-endian UTF-16 with no mark': Buffer.from(csv(), 'utf16le').swap16(),
    'as Windows-1252': windows1252(csv()),
    'as UTF-8 with a row added in Windows-1252': Buffer.concat([Buffer.from(csv().split('St.')[0]), windows1252(`St.${csv().split('St.')[1]}`)]),
    'with semicolons and decimal commas': `sep=;\n${csv(';', (text) => text.replace(/(\d)\./, '$1,'))}`,
    'with quoted decimal commas, and spaces': csv(', ', (text) => `"${text.replace(/(\d)\./, '$1,')}"`),
    'with thousands marked': csv(';').replace('1153.4', '1.153,4'),
    'with exponents': csv().replace('910.5', '9.105E+02'),
    'with units': csv().replace(/\d\.\d/g, '$& Hz'),
    'under a title, with blank rows, a note and a total': `Pagers; north, 2026,,,\n,,,,\n${csv().replaceAll('\r\n', '\r\r')}\n# old,12345\nTotal,2\n`,
    'with other headings': csv().replace('name,code,a,b', 'Description,Selcall,Tone A (Hz),BTone'),
    'with the code kept as text by a formula': csv().replace('00501', '="00501"'),
  }))('%s', ([, bytes]) => {
    const book = read(bytes);
    expect(understood(book)).toEqual(EXPECTED);
    expect([...book.errors, ...book.warnings]).toEqual([]);
  });
});

// Quick Call II: 122 is reed 2 of group 1 twice, a group call; 223 is reeds 2 and 3 of group 2.
test.for([
  ['12345,', { type: 'selcall', code: '12345' }],
  ['1E234,', { type: 'selcall', code: '11234' }],
  ['123xx,', { type: 'selcall', code: '123??' }],
  ['123**,', { type: 'selcall', code: '123??' }],
  ['12300-12349,', { type: 'selcall', code: '12300..12349' }],
  ['12345,ccir-1', { type: 'selcall', code: '12345', toneSet: 'CCIR' }],
  ['223,two-tone', { type: 'two-tone', a: 634.5, b: 669.9 }],
  ['QC2 122,', { type: 'long-tone', hz: 368.5 }],
  ['600.9/788.5,', { type: 'two-tone', a: 600.9, b: 788.5 }],
  ['1000 Hz,', { type: 'long-tone', hz: 1000 }],
  ['88.5,', { type: 'ctcss', hz: 88.5 }],
  ['YB,PL', { type: 'ctcss', hz: 88.5 }],
  ['023I,', { type: 'dcs', code: '047', label: 'D023I' }],
  ['23,DCS', { type: 'dcs', code: '023', label: 'D023N' }],
  ['*12#,', { type: 'dtmf', code: '*12#' }],
  ['DTMF 00087,', { type: 'dtmf', code: '00087' }],
  ['12,xtcss', { type: 'xtcss', address: 12 }],
])('the code and type %s are understood', ([cells, address]) => {
  expect(read(`name,code,type\nCrew,${cells}`).entries.map((entry) => entry.address)).toEqual([address]);
});

test.for([
  ['Crew,501,,', /stripped its leading zeros. Write 00501/],
  ['Crew,1.00E+234,,', /spreadsheet has turned the code into the number/],
  ['Crew,18533-76845,,', /could be a range or two addresses/],
  ['Crew,12349..12300,,', /runs backwards/],
  ['Crew,12Z45,,', /not a selcall address/],
  ['Crew,,910,5,1153,4', /6 cells under 4 headings/],
  ['Crew,,,910.5', /tone A is missing/],
  ['Crew,,91.05,1153', /tone A: 91.05 is outside 280 to 3500 Hz/],
  ['Crew,,,', /no code or tones/],
  [',12346,,', /no name/],
  ['"Crew,12346,,\nNext,12347,,', /quotation mark/],
])('the row %j is refused with its number and cause, and the others are kept', ([row, cause]) => {
  const { entries, errors } = read(`Title\n\nname,code,a,b\nGood,12345,,\n${row}\n`);
  expect(errors).toEqual([expect.stringMatching(cause)]);
  expect(errors[0]).toMatch(/^row 5\b/);
  expect(entries.map(({ name }) => name)).toEqual(['Good']);
});

test.for([
  ['name,a,b\nCrew,1000,', /row 2.*taken as a long tone/],
  ['name,code\nOne,12345\nTwo,12345', /row 3.*also "One" in row 2/],
  ['name,code\nOne,1234567\nTwo,34567\nThree,1234568', /row 3.*shorter than the usual 7 digits/],
  ['Early,12345\nname,code\nTwo,12346', /row 1.*above the headings/],
  ['name,code\nTotal,12345\nTwo,12346', /row 2.*left out.*footer/],
  ['[Hall]\nAtone=600.9\nBtone=788.5\ntone_tolerance=.15', /Hall.*taken as a percentage/],
  ['name,code\n\xcf\xee\xe6\xe0\xf0,12345', /save it as UTF-8/],
])('%j is read with a warning', ([text, warning]) => {
  expect(read(Buffer.from(text, 'latin1'))).toMatchObject({ errors: [], warnings: [expect.stringMatching(warning)] });
});

test.for([
  ['', /empty/], ['name,code\n', /no entries/], ['Crew,12345\n', /no row of headings/], ['PK\x03\x04', /workbook; save it as CSV/],
  ['name,a,Tone A,b\nCrew,1,2,3', /"a" and "Tone A" mean the same/],
  [`name,code\n${'Crew,12345\n'.repeat(20_001)}`, /at most 20000/],
].map(([text, cause]) => ({ text, cause })))('a file is refused whole: $cause', ({ text, cause }) => {
  expect(() => read(text)).toThrow(cause);
});

test('a column of single tones holds long tones and CTCSS', () => {
  expect(understood(read('name,code,Hz\nOne,,1000\nTwo,,100\nThree,12345,100')).map(({ type }) => type)).toEqual(['long-tone', 'ctcss', 'selcall']);
});

test('a column of digits makes a short code certain', () => {
  expect(understood(read('name,code,digits\nOne,501,5\nTwo,501,3')).map(({ code }) => code)).toEqual(['00501', '501']);
});

test('columns that only look like addresses are passed on, under keys that no event has', () => {
  const book = read('Station,Tone A,Tone B,PL,Frequency,Type,address,__proto__\nOne,600.9,788.5,156.7,154.430,Fire,1 High St,x');
  expect(understood(book)).toEqual([{
    name: 'One', type: 'two-tone', a: 600.9, b: 788.5, ctcss: '156.7', Frequency: '154.430', Type: 'Fire', entryAddress: '1 High St', entry__proto__: 'x',
  }]);
});

describe('a tones.cfg', () => {
  const CFG = ['; County', '[Tone1]', 'Atone = 910.5 ; Hz', 'Atonelength = .6', 'BTONE: 2932,4', 'longtone = 1000', 'tone_tolerance = .02',
    'Description = Station #1; north', 'alert_command = run.sh [d] $(x)', 'mp3_Emails =', '', '[Longtone1]', 'longtone=1153.4'].join('\r\n');

  test('gives an entry for each pair and long tone, and its commands as text', () => {
    const first = { name: 'Station #1; north', tolerancePercent: 2, Atonelength: '.6', alert_command: 'run.sh [d] $(x)' };
    expect(understood(read(CFG))).toEqual([
      { ...first, type: 'two-tone', a: 910.5, b: 2932.4 },
      { ...first, type: 'long-tone', hz: 1000 },
      { name: 'Longtone1', type: 'long-tone', hz: 1153.4 },
    ]);
  });

  test('keeps an e-mail of several lines as text, whatever they look like', () => {
    const book = read('[Tone1]\natone = 600.9\nemail_body = Paged:\n\t[d]\n\tType: fire\n\tCode: 3\nbtone = 788.5\n');
    expect(understood(book)).toEqual([{ name: 'Tone1', type: 'two-tone', a: 600.9, b: 788.5, email_body: 'Paged:\n[d]\nType: fire\nCode: 3' }]);
  });

  test('whose section heading was lost does not merge two crews', () => {
    expect(read(CFG.replace('[Longtone1]', '')).errors).toEqual([expect.stringMatching(/section \[Tone1\].*line 13 gives "longtone" again/)]);
  });
});

describe('fuzzing', () => {
  const piece = fc.oneof(
    fc.constantFrom(',', ';', '\t', '\n', '"', '[x]\n', '=', 'name', 'code', 'a', 'type', 'atone=', '12345', '910.5', '?', '*', '..', 'dcs', '__proto__'),
    fc.string({ unit: 'binary', maxLength: 4 }),
  );
  const text = fc.tuple(fc.constantFrom('', 'name,code,a,b,type,digits,plan,tolerance\n', '[Tone1]\natone=600\n'), fc.array(piece, { maxLength: 40 }))
    .map(([head, rest]) => Buffer.from(head + rest.join('')));

  test('any bytes give a book or a deliberate error', () => {
    fc.assert(fc.property(fc.oneof(text, fc.uint8Array({ maxLength: 200 })), (bytes) => {
      let book;
      try {
        book = parseBook(bytes);
      } catch (error) {
        return void expect(error.name).toBe('Error');
      }
      for (const error of book.errors) expect(error).toMatch(/^(row|section) (?!.*(undefined|Cannot read|not a function))/);
      for (const { name, address } of book.entries) expect(name && Object.values(address).every((value) => value)).toBe(true);
    }), { seed: 1, numRuns: 3000 });
  });

  test('damage to one row never loses a later crew without an error', () => {
    fc.assert(fc.property(fc.array(piece, { maxLength: 8 }), (damage) => {
      const { entries, errors } = read(`name,code,note\nOne,12345,${damage.join('').replaceAll('\0', '')}\nLast,54321,"x"\n`);
      expect(errors.length > 0 || entries.some(({ name }) => name === 'Last')).toBe(true);
    }), { seed: 2, numRuns: 2000 });
  });
});

test('an entry of four tones warns that only two are matched', () => {
  const { warnings } = parseBook(Buffer.from('[Hall]\nAtone=600.9\nBtone=788.5\nCtone=832.5\nDtone=953.7'));
  expect(warnings).toEqual([expect.stringMatching(/Hall.*only tones A and B/)]);
});

test('two selcall addresses in one cell are not mistaken for tones', () => {
  expect(parseBook(Buffer.from('name,code\nCrew,12345 / 12346')).errors).toEqual([expect.stringMatching(/row 2.*not a selcall address/)]);
});

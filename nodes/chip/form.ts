import { SAMPLE_RATES } from '../../lib/audio/sample-rate';
import { type ToneRom, readRom } from '../../lib/chips/cmx813/rom';
import type { Datasheet } from '../../lib/chips/core/register';
import { type ChipName, DATASHEETS } from '../../lib/chips/datasheets';
import { CORE_RATE } from '../../lib/dsp/blocks';
import { type Field, type Settings, choiceField, field, flagField, numberField } from '../../lib/settings/fields';
import { naming, quote, toText } from '../../lib/settings/values';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';
import { type Transaction, readTransactions } from './transactions';

type Side = 'inputs' | 'outputs';

/** The pins that carry signals to and from a radio. */
const USUAL_PINS: Readonly<Record<ChipName, Record<Side, readonly string[]>>> = {
  cmx813: { inputs: ['signalIn'], outputs: ['opampOut'] },
  cmx823: { inputs: ['signalIn'], outputs: ['opampOut'] },
  cmx883: { inputs: ['disc', 'mic'], outputs: ['mod1', 'audio'] },
  mx803a: { inputs: ['rxAudioIn'], outputs: ['tone1Out', 'tone2Out'] },
  mx828: { inputs: ['rxAmpIn'], outputs: ['rxAudioOut', 'txAudioOut', 'txSubAudioOut'] },
};

/** The script runs at once for every new channel, so its pauses cost processor time. */
const MAX_SCRIPT_WAIT_MS = 2000;

const pinsField = (label: string, hint: string): Field<readonly string[] | undefined> => field({
  label, hint, default: undefined, placeholder: 'the usual ones', advanced: true,
  parse: (value) => (Array.isArray(value) ? value.map(toText) : toText(value).split(/[\s,]+/).filter(Boolean)),
});

const FIELDS = {
  chip: choiceField<ChipName>({
    label: 'Chip', default: 'cmx823',
    choices: {
      cmx823: 'CMX823 paging decoder', cmx813: 'CMX813 paging decoder (partly assumed)', cmx883: 'CMX883 baseband processor',
      mx803a: 'MX803A audio signalling processor', mx828: 'MX828 CTCSS, DCS and selcall processor',
    },
  }),
  script: field<unknown>({
    label: 'Start-up script', control: 'lines', default: '', parse: (value) => value,
    placeholder: 'GENERAL_RESET\nCONTROL $5A\nwait 30',
    hint: 'One transaction a line: a register by name or address, and any value. It runs once for each channel.',
  }),
  readStatus: flagField({
    label: 'Read status', default: true,
    hint: 'On each interrupt. If this is off, no other comes until the flow has read the status.',
  }),
  inputPins: pinsField('Input pins', 'The pins that incoming audio is wired to.'),
  outputPins: pinsField('Output pins', 'The pins that are added together for the audio output.'),
  sampleRate: numberField({
    label: 'Sample rate', ...SAMPLE_RATES, default: CORE_RATE, advanced: true,
    hint: 'The MX803A needs 16000 to hear all of its extended band.',
  }),
  crystalHz: numberField({
    label: 'Crystal', unit: 'Hz', min: 1e6, max: 3e7, default: undefined, placeholder: 'the datasheet\'s', advanced: true,
  }),
  rom: field<ToneRom | undefined>({
    label: 'Tone ROM', control: 'lines', default: undefined, advanced: true, showWhen: ['chip', ['cmx813']],
    placeholder: '{ "1": { "$1A": 600.9 } }',
    hint: 'Pages to use instead of the built-in ones, as JSON.',
    parse(value) {
      const rom: unknown = typeof value === 'string' ? JSON.parse(value) : value;
      readRom(rom);
      return rom as ToneRom;
    },
  }),
  ...AUDIO_INPUT_FIELDS,
};

export type ChipSettings = Settings<typeof FIELDS>;

/** What the settings mean for the chosen chip. */
export interface Wiring extends Record<Side, readonly string[]> {
  readonly datasheet: Datasheet;
  readonly script: readonly Transaction[];
}

export function wiringOf({ chip, script, inputPins, outputPins }: ChipSettings): Wiring {
  const datasheet: Datasheet = DATASHEETS[chip];
  const pins = (side: Side, names = USUAL_PINS[chip][side]): string[] => [...new Set(names.map((name) => {
    const pin = datasheet[side].find((known) => known.toLowerCase() === name.toLowerCase());
    if (!pin) throw new Error(`${quote(name)} is not one of the ${datasheet.title}'s ${side}: ${datasheet[side].join(', ')}`);
    return pin;
  }))];
  const transactions = naming('Start-up script', () => readTransactions(datasheet, script));
  if (transactions.reduce((ms, each) => ms + ('waitMs' in each ? each.waitMs : 0), 0) > MAX_SCRIPT_WAIT_MS) {
    throw new Error(`the start-up script may wait for ${MAX_SCRIPT_WAIT_MS} ms in all`);
  }
  return { datasheet, script: transactions, inputs: pins('inputs', inputPins), outputs: pins('outputs', outputPins) };
}

export const form = defineForm({
  type: 'radio-chip',
  label: 'chip',
  role: 'logic',
  fields: FIELDS,
  outputs: ['IRQs', 'replies', 'audio'],
  summary: ({ chip }) => DATASHEETS[chip].title,
  check: wiringOf,
});

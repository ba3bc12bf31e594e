import { type Settings, choiceField, flagField, numberField } from '../../settings/fields';
import { FLOOR_FIELD, levelField } from '../common-fields';
import { SHORTEST_KEY_MS } from './table';

const WITH_COMMANDS = ['commands', [true]] as const;

export const DTMF_DECODE_FIELDS = {
  commands: flagField({ label: 'Gather commands', default: false, hint: 'Also report each run of keys as one dtmf-command.' }),
  terminator: choiceField({
    label: 'Ends with', choices: { '#': '#', '*': '*', 'A': 'A', 'B': 'B', 'C': 'C', 'D': 'D', 'none': 'the time-out alone' },
    default: '#', showWhen: WITH_COMMANDS,
  }),
  timeoutSeconds: numberField({
    label: 'Time-out', unit: 's', min: 0.2, max: 60, default: 3, showWhen: WITH_COMMANDS,
    hint: 'A command also ends when no key has been down for this long.',
  }),
  minToneMs: numberField({
    label: 'Shortest key', unit: 'ms', min: SHORTEST_KEY_MS, max: 1000, default: SHORTEST_KEY_MS, advanced: true,
    hint: 'The default takes the quickest radio IDs. Raise it to take only keys pressed by hand.',
  }),
  floorDb: FLOOR_FIELD,
};

export const DTMF_ENCODE_FIELDS = {
  toneMs: numberField({ label: 'Key length', unit: 'ms', min: 30, max: 5000, default: 100, live: true }),
  gapMs: numberField({ label: 'Gap', unit: 'ms', min: 20, max: 5000, default: 100, live: true }),
  levelDb: { ...levelField(-6), hint: 'The peak of both tones together. 0 dB is full scale.' },
  twistDb: numberField({
    label: 'Twist', unit: 'dB', min: -10, max: 10, default: 0, advanced: true, live: true,
    hint: 'How much louder the high tone is than the low one.',
  }),
  pauseMs: numberField({
    label: 'Pause', unit: 'ms', min: 0, max: 5000, default: 1000, advanced: true, live: true, hint: 'The silence that a comma adds.',
  }),
};

export type DtmfDecodeSettings = Settings<typeof DTMF_DECODE_FIELDS>;
export type DtmfEncodeSettings = Settings<typeof DTMF_ENCODE_FIELDS>;

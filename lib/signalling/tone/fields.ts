import { type Settings, flagField, numberField } from '../../settings/fields';
import { levelField } from '../common-fields';
import { NOTE_MS, TONE_HZ, WARBLE_MS } from './tune';

export const TONE_FIELDS = {
  toneMs: numberField({ label: 'Note length', ...NOTE_MS, default: 500, live: true, hint: 'For notes that give none.' }),
  levelDb: levelField(-6),
  wpm: numberField({ label: 'Morse speed', unit: 'wpm', min: 5, max: 60, default: 20, live: true }),
  morseHz: numberField({ label: 'Morse pitch', ...TONE_HZ, default: 800, live: true }),
  morse: flagField({ label: 'Always Morse', default: false, live: true, hint: 'Text that looks like notes, such as 73, is sent as Morse too.' }),
  warbleMs: numberField({
    label: 'Warble step', unit: 'ms', min: 10, max: 5000, default: WARBLE_MS, live: true, advanced: true, hint: 'The time on each pitch.',
  }),
  times: numberField({ label: 'Times', min: 1, max: 1000, integer: true, default: 1, live: true, advanced: true, hint: 'How often the sound is sent.' }),
  gapMs: numberField({ label: 'Gap', unit: 'ms', min: 0, max: 60000, default: 500, live: true, advanced: true, hint: 'Between one time and the next.' }),
};

export type ToneSettings = Settings<typeof TONE_FIELDS>;

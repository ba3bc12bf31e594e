import { type Settings, choiceField, field, flagField, numberField } from '../../settings/fields';
import { toNumberIn, toText } from '../../settings/values';
import { FLOOR_FIELD, levelField } from '../common-fields';
import { holdField } from '../sub-audio/fields';
import { ADDRESSES, ALL_CALL, OPTIONS } from './word';

/** The CMX883's P1.1. */
export const TONE_LENGTHS = { 40: '40 ms', 60: '60 ms', 80: '80 ms', 100: '100 ms' };

type ToneLength = `${keyof typeof TONE_LENGTHS}`;

function parseAddresses(value: unknown): number[] {
  const listed: unknown[] = Array.isArray(value) ? value : toText(value).split(/[\s,;]+/, ADDRESSES.max + 2).filter(Boolean);
  if (!listed.length || listed.length > ADDRESSES.max) throw new Error(`give 1 to ${ADDRESSES.max} addresses`);
  return Array.from(listed, (address) => toNumberIn(address, ADDRESSES));
}

export const XTCSS_DECODE_FIELDS = {
  address: field<readonly number[] | undefined>({
    label: 'Address', default: undefined, placeholder: 'any', live: true, parse: parseAddresses,
    hint: `One or several, from 1 to 99. The all-call, ${ALL_CALL}, is always heard.`,
  }),
  toneMs: choiceField<ToneLength | 'any'>({ label: 'Tone length', choices: { any: 'any', ...TONE_LENGTHS }, default: 'any', advanced: true }),
  fadeSeconds: numberField({
    label: 'Fade time-out', unit: 's', min: 0, max: 600, default: 2,
    hint: 'A lost call ends after this long. Longer survives deep fades, and risks opening for a later call to someone else.',
  }),
  holdMs: { ...holdField(100), advanced: true },
  ignoreMaintenance: flagField({
    label: 'Ignore 64.7 Hz', default: false, advanced: true, hint: 'For radios that send no maintenance tone, and feeds with no sub-audio band.',
  }),
  callSeconds: numberField({
    label: 'Longest call', unit: 's', min: 1, max: 3600, default: 60, advanced: true, showWhen: ['ignoreMaintenance', [true]],
    hint: 'With the maintenance tone ignored, this ends a call whose end of message is missed.',
  }),
  floorDb: FLOOR_FIELD,
};

/** Everything about a call but its address. */
export const XTCSS_SIGNAL_FIELDS = {
  compressed: flagField({ label: 'Compress', default: false, live: true, hint: 'Compresses the voice 2:1, and tells receivers to expand it.' }),
  option: numberField({
    label: 'Silent call', ...OPTIONS, default: undefined, placeholder: 'no', live: true,
    hint: 'A user option from 0 to 3 makes it a silent call, for which receivers stay muted.',
  }),
  toneMs: choiceField<ToneLength>({ label: 'Tone length', choices: TONE_LENGTHS, default: '40', live: true }),
  levelDb: levelField(-6),
  maintenanceDb: { ...levelField(-20), label: '64.7 Hz level', advanced: true },
  omitEnd: flagField({
    label: 'No closing tones', default: false, live: true, advanced: true, hint: 'Without an end of message, receivers take the end for a fade.',
  }),
};

export type XtcssDecodeSettings = Settings<typeof XTCSS_DECODE_FIELDS>;
export type XtcssSignalSettings = Settings<typeof XTCSS_SIGNAL_FIELDS>;

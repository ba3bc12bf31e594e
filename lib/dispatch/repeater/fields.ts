import type { ToneStep } from '../../dsp/tone-sequence';
import { dbToAmplitude } from '../../dsp/levels';
import { type Field, type Settings, choiceField, field, flagField, numberField } from '../../settings/fields';
import { naming, toText } from '../../settings/values';
import { CTCSS_DECODE_FIELDS } from '../../signalling/ctcss/fields';
import { DCS_DECODE_FIELDS } from '../../signalling/dcs/fields';
import { parseKeys } from '../../signalling/dtmf/table';
import { morseSteps } from '../../signalling/tone/morse';
import { parseTune } from '../../signalling/tone/tune';

const NO_TONE = 'none';
const COURTESY_NOTE_MS = 100;
const MAX_COURTESY_MS = 3000;

function commandField(label: string, hint?: string): Field<string | undefined> {
  return field<string | undefined>({ label, default: undefined, placeholder: 'none', hint, parse: parseKeys });
}

export const REPEATER_FIELDS = {
  access: choiceField({
    label: 'Access', choices: { carrier: 'carrier', ctcss: 'CTCSS', dcs: 'DCS', burst: '1750 Hz burst' }, default: 'carrier',
    hint: 'For CTCSS or DCS, wire that decoder\'s IRQs to this node as well as the audio.',
  }),
  tone: { ...CTCSS_DECODE_FIELDS.tone, live: false, showWhen: ['access', ['ctcss']] as const, hint: 'Empty takes any that the decoder reports.' },
  code: { ...DCS_DECODE_FIELDS.code, live: false, showWhen: ['access', ['dcs']] as const, hint: 'Empty takes any that the decoder reports.' },
  kerchunkMs: numberField({
    label: 'Kerchunk filter', unit: 'ms', min: 0, max: 10_000, default: 250,
    hint: 'A shorter signal does not wake the repeater. This much of the first over is lost.',
  }),
  hangMs: numberField({ label: 'Hang time', unit: 'ms', min: 0, max: 60_000, default: 3000, hint: 'How long it stays keyed after a user.' }),
  courtesyTone: field({ label: 'Courtesy tone', default: '880:100', placeholder: '880:100', parse: toText, hint: `Notes as Hz:ms, or "${NO_TONE}".` }),
  timeoutSeconds: numberField({ label: 'Time-out', unit: 's', min: 1, max: 3600, default: 180, hint: 'The longest over.' }),
  ident: field({ label: 'Ident', default: '', placeholder: 'none', parse: toText, hint: 'The call sign, sent in Morse.' }),
  identSeconds: numberField({ label: 'Ident every', unit: 's', min: 10, max: 3600, default: 600 }),
  onCode: commandField('DTMF on'),
  offCode: commandField('DTMF off'),
  identCode: commandField('DTMF ident', 'Keys, from a DTMF decoder that gathers commands. Anyone listening can copy them.'),
  enabled: flagField({ label: 'Start switched on', default: true, advanced: true }),
  pauseMs: numberField({
    label: 'End of over', unit: 'ms', min: 100, max: 5000, default: 500, advanced: true,
    hint: 'The gap that brings the courtesy tone and resets the time-out. A shorter one is a fade.',
  }),
  wpm: numberField({ label: 'Ident speed', unit: 'wpm', min: 5, max: 40, default: 20, advanced: true }),
  morseHz: numberField({ label: 'Ident pitch', unit: 'Hz', min: 300, max: 3000, default: 800, advanced: true }),
  levelDb: numberField({
    label: 'Tone level', unit: 'dB', min: -60, max: -3, default: -14, advanced: true, hint: 'Of the courtesy tone and ident. 0 dB is a full-scale sine.',
  }),
  voxDb: numberField({
    label: 'Carrier above', unit: 'dB', min: -100, max: 0, default: -45, advanced: true,
    hint: 'When the receiver does not report its carrier, sound above this level stands for one.',
  }),
};

export type RepeaterSettings = Settings<typeof REPEATER_FIELDS>;

const lengthMs = (steps: readonly ToneStep[]): number => steps.reduce((sum, { ms }) => sum + ms, 0);

/** The tones that the repeater sends. Throws if they cannot be sent as set. */
export function repeaterTones(settings: RepeaterSettings): { courtesy: ToneStep[]; ident: ToneStep[] } {
  const { courtesyTone, wpm, morseHz, identSeconds } = settings;
  const amplitude = dbToAmplitude(settings.levelDb);
  const courtesy = courtesyTone.toLowerCase() === NO_TONE
    ? []
    : naming('Courtesy tone (courtesyTone)', () => parseTune(courtesyTone, { ms: COURTESY_NOTE_MS, amplitude }));
  const ident = naming('Ident (ident)', () => morseSteps(settings.ident, { wpm, hz: morseHz, amplitude }));
  if (lengthMs(courtesy) > MAX_COURTESY_MS) throw new Error(`the courtesy tone (courtesyTone) may last at most ${MAX_COURTESY_MS} ms`);
  if (lengthMs(ident) > 750 * identSeconds) throw new Error('the ident would fill most of the time between idents (identSeconds)');
  return { courtesy, ident };
}

export function checkRepeaterSettings(settings: RepeaterSettings): void {
  repeaterTones(settings);
  const codes = [settings.onCode, settings.offCode, settings.identCode].filter(Boolean);
  if (new Set(codes).size < codes.length) throw new Error('the DTMF codes for on, off and ident must differ');
}

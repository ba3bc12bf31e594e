// Settings that CTCSS and DCS share.
import { type Field, numberField } from '../../settings/fields';
import { levelField } from '../common-fields';

export function holdField(defaultMs: number): Field<number> {
  return numberField({
    label: 'Hold', unit: 'ms', min: 0, max: 5000, default: defaultMs,
    hint: 'A fade this long does not close the squelch. Longer rides out flutter, and lets more noise through at the end.',
  });
}

export const SQUELCH_FIELDS = {
  delayMs: numberField({
    label: 'Audio delay', unit: 'ms', min: 0, max: 2000, default: 0,
    hint: 'Holds the audio back, so that the first syllable is kept and the noise tail is cut. Try 250.',
  }),
};

export const MIXER_FIELDS = {
  // A tenth of full deviation, as in the datasheets' composite signal.
  levelDb: levelField(-20),
  leadMs: numberField({
    label: 'Lead-in', unit: 'ms', min: 0, max: 5000, default: 0, advanced: true,
    hint: 'Sends the signal alone for this long first, so that receivers are open when the audio starts.',
  }),
};

/** For the signal on its own, with no audio to set its length. */
export const DURATION_FIELDS = {
  durationSeconds: numberField({ label: 'Length', unit: 's', min: 0.01, max: 3600, default: 2 }),
};

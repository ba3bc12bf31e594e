// Settings that mean the same in every scheme.
import { type Field, numberField } from '../settings/fields';

export const FLOOR_FIELD: Field<number> = numberField({
  label: 'Floor', unit: 'dB', min: -120, max: 0, default: -70, advanced: true,
  hint: 'Signals below this level are ignored, however clean. 0 dB is a full-scale sine.',
});

export function levelField(defaultDb: number): Field<number> {
  return numberField({ label: 'Level', unit: 'dB', min: -80, max: 0, default: defaultDb, live: true, hint: '0 dB is a full-scale sine.' });
}

import { type Settings, flagField, numberField } from '../../settings/fields';

export const RECORDER_FIELDS = {
  waitSeconds: numberField({
    label: 'Wait for voice', unit: 's', min: 1, max: 300, default: 30,
    hint: 'After the tones. Longer catches a slow dispatcher, and risks catching somebody else.',
  }),
  silenceSeconds: numberField({
    label: 'End after', unit: 's', min: 0.5, max: 120, default: 5,
    hint: 'Without voice. Longer rides through pauses, and delivers the recording later.',
  }),
  maxSeconds: numberField({ label: 'Limit', unit: 's', min: 1, max: 900, default: 120, hint: 'The longest message. Tones and the wait do not count.' }),
  preRollSeconds: numberField({
    label: 'Pre-roll', unit: 's', min: 0, max: 30, default: 1,
    hint: 'Kept from before the first word or, when the tones are kept, from before the call.',
  }),
  trimTones: flagField({ label: 'Trim tones', default: true }),
};

export type RecorderSettings = Settings<typeof RECORDER_FIELDS>;

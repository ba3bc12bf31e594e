import { type Settings, choiceField, flagField, numberField } from '../settings/fields';

/** The compandor's 0 dB point on the CMX883: 100 mV RMS, where a sample of 1.0 is 1.5 V. */
export const UNITY_DB = -20.5;

export const VOICE_FIELDS = {
  direction: choiceField({ label: 'Direction', choices: { transmit: 'transmit', receive: 'receive' }, default: 'transmit' }),
  filter: choiceField({
    label: 'Filter', choices: { '12.5': '12.5 kHz channel', '25': '25 kHz channel', none: 'none' }, default: '12.5', live: true,
    hint: 'Passes 300 to 3000 Hz, or to 2550 Hz when transmitting on a 12.5 kHz channel.',
  }),
  emphasis: flagField({
    label: 'Emphasis', default: false, live: true, hint: 'For a flat modulator input or discriminator output. Microphone and speaker sockets have their own.',
  }),
  compand: flagField({ label: 'Compandor', default: false, live: true, hint: 'Lowers the hiss, if the other end uses it too.' }),
  scramble: flagField({ label: 'Scrambler', default: false, live: true, hint: 'Inverts the band about 3300 Hz. It is not encryption.' }),
  gainDb: numberField({ label: 'Gain', unit: 'dB', min: -60, max: 40, default: 0, live: true }),
  limitDb: numberField({
    label: 'Limit', unit: 'dB', min: -40, max: 0, default: -2, live: true,
    hint: 'The highest peak let out; 0 dB is full scale. The default leaves room for CTCSS or DCS.',
  }),
  unityDb: numberField({
    label: 'Compandor 0 dB', unit: 'dB', min: -40, max: 0, default: UNITY_DB, advanced: true, showWhen: ['compand', [true]],
    hint: 'The level that the compandor leaves unchanged.',
  }),
};

export type VoiceSettings = Settings<typeof VOICE_FIELDS>;

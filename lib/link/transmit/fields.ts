import { type Settings, choiceField, numberField } from '../../settings/fields';

export const TRANSMIT_FIELDS = {
  keyUpMs: numberField({
    label: 'Key-up delay', unit: 'ms', min: 0, max: 5000, default: 200,
    hint: 'Silence between keying and a page, while the transmitter and any repeater come up.',
  }),
  liveKeyUpMs: numberField({
    label: 'Key-up delay for live audio', unit: 'ms', min: 0, max: 5000, default: 20, hint: 'It delays all of the audio.',
  }),
  tailMs: numberField({
    label: 'Tail', unit: 'ms', min: 0, max: 5000, default: 250, hint: "Silence before unkeying. It must outlast the sound card's buffer.",
  }),
  timeoutSeconds: numberField({ label: 'Longest transmission', unit: 's', min: 1, max: 3600, default: 180 }),
  waitForClear: choiceField({
    label: 'What waits for a busy channel', choices: { pages: 'pages', all: 'everything', none: 'nothing' }, default: 'pages',
    hint: 'A repeater must not wait for the carrier that it is repeating. Needs --carrier, except with USRP.',
  }),
  waitSeconds: numberField({ label: 'Longest wait for the channel', unit: 's', min: 0.1, max: 3600, default: 60 }),
  maxAgeSeconds: numberField({
    label: 'Oldest audio to transmit', unit: 's', min: 0, max: 3600, default: 10,
    hint: "By its sender's clock, which must agree with this one. 0 turns the check off.",
  }),
};

export type TransmitSettings = Settings<typeof TRANSMIT_FIELDS>;

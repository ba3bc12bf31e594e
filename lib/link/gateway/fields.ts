import { PCM_FORMAT_LABELS } from '../../audio/pcm';
import { SAMPLE_RATES } from '../../audio/sample-rate';
import { CORE_RATE } from '../../dsp/blocks';
import { type Settings, choiceField, flagField, numberField } from '../../settings/fields';
import { TRANSMIT_FIELDS } from '../transmit/fields';

export const GATEWAY_FIELDS = {
  rate: numberField({ label: 'Sample rate of bare PCM', ...SAMPLE_RATES, default: CORE_RATE, hint: 'RTP and USRP are always 8000 Hz.' }),
  format: choiceField({ label: 'Format of bare PCM', choices: PCM_FORMAT_LABELS, default: 's16le' }),
  outputRate: numberField({ label: 'Sample rate of the output', ...SAMPLE_RATES, default: undefined, placeholder: 'as --rate' }),
  outputFormat: choiceField({
    label: 'Format of the output', choices: PCM_FORMAT_LABELS, default: 's16le', hint: 'RTP is µ-law unless this is alaw.',
  }),
  stallSeconds: numberField({
    label: 'Restart a silent input program after', unit: 's', min: 0, max: 86400, default: 5,
    hint: 'Use 0, for never, with one that writes nothing while its squelch is shut.',
  }),
  carrierDb: numberField({
    label: 'Level that counts as a carrier', unit: 'dB', min: -120, max: 0, default: -45, hint: 'For --carrier audio.',
  }),
  continuous: flagField({
    label: 'Send silence between transmissions', default: false, hint: 'For SvxLink, whose squelch freezes when packets stop.',
  }),
  ...TRANSMIT_FIELDS,
};

export type GatewaySettings = Settings<typeof GATEWAY_FIELDS>;

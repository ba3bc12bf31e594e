import type { Decoding, Encoding, Scheme } from '../scheme';
import { DURATION_FIELDS } from '../sub-audio/fields';
import { signalAlone } from '../sub-audio/mixer';
import { parseTone } from './tones';
import { CtcssDecoder } from './decoder';
import { CtcssEncoder } from './encoder';
import type { CtcssEvent } from './event';
import { CTCSS_DECODE_FIELDS, CTCSS_ENCODE_FIELDS } from './fields';

const decoding: Decoding<typeof CTCSS_DECODE_FIELDS, CtcssEvent> = {
  fields: CTCSS_DECODE_FIELDS,
  create: (settings) => new CtcssDecoder(settings),
};

const { tone: _tone, leadMs: _leadMs, ...SIGNAL_FIELDS } = CTCSS_ENCODE_FIELDS;
const FIELDS = { ...DURATION_FIELDS, ...SIGNAL_FIELDS };

const encoding: Encoding<typeof FIELDS> = {
  fields: FIELDS,
  example: '88.5',
  create: (what, settings) => signalAlone(new CtcssEncoder({ ...settings, tone: parseTone(what), leadMs: 0 }), settings.durationSeconds),
};

export const CTCSS = { decoding, encoding } satisfies Scheme;

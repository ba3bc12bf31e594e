import type { Decoding, Encoding, Scheme } from '../scheme';
import { DURATION_FIELDS } from '../sub-audio/fields';
import { signalAlone } from '../sub-audio/mixer';
import { parseDcsCode } from './codes';
import { DcsDecoder } from './decoder';
import { DcsEncoder } from './encoder';
import type { DcsEvent } from './event';
import { DCS_DECODE_FIELDS, DCS_ENCODE_FIELDS } from './fields';

const decoding: Decoding<typeof DCS_DECODE_FIELDS, DcsEvent> = {
  fields: DCS_DECODE_FIELDS,
  create: (settings) => new DcsDecoder(settings),
};

const { code: _code, leadMs: _leadMs, ...SIGNAL_FIELDS } = DCS_ENCODE_FIELDS;
const FIELDS = { ...DURATION_FIELDS, ...SIGNAL_FIELDS };

const encoding: Encoding<typeof FIELDS> = {
  fields: FIELDS,
  example: 'D023N',
  create: (what, settings) => signalAlone(new DcsEncoder({ ...settings, code: parseDcsCode(what), leadMs: 0 }), settings.durationSeconds),
};

export const DCS = { decoding, encoding } satisfies Scheme;

import { ToneSequence } from '../../dsp/tone-sequence';
import type { Decoding, Encoding, Scheme } from '../scheme';
import { SelcallDecoder } from './decoder';
import { selcallSteps } from './encoder';
import type { SelcallEvent } from './event';
import { SELCALL_DECODE_FIELDS, SELCALL_ENCODE_FIELDS } from './fields';

const decoding: Decoding<typeof SELCALL_DECODE_FIELDS, SelcallEvent> = {
  fields: SELCALL_DECODE_FIELDS,
  create: (settings, frontEnd) => new SelcallDecoder(settings, frontEnd),
};

const encoding: Encoding<typeof SELCALL_ENCODE_FIELDS> = {
  fields: SELCALL_ENCODE_FIELDS,
  example: '12345',
  create: (what, settings) => new ToneSequence(selcallSteps(what, settings)),
};

export const SELCALL = { decoding, encoding } satisfies Scheme;

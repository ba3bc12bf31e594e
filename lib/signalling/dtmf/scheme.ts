import type { Decoding, Encoding, Scheme } from '../scheme';
import { DtmfDecoder } from './decoder';
import { encodeKeys } from './encoder';
import type { DtmfCommandEvent, DtmfEvent } from './event';
import { DTMF_DECODE_FIELDS, DTMF_ENCODE_FIELDS } from './fields';

const decoding: Decoding<typeof DTMF_DECODE_FIELDS, DtmfEvent | DtmfCommandEvent> = {
  fields: DTMF_DECODE_FIELDS,
  create: (settings) => new DtmfDecoder(settings),
};

const encoding: Encoding<typeof DTMF_ENCODE_FIELDS> = { fields: DTMF_ENCODE_FIELDS, example: '123#', create: encodeKeys };

export const DTMF = { decoding, encoding } satisfies Scheme;

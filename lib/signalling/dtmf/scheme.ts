import type { Decoding, Encoding, Scheme } from '../scheme';
import { DtmfDecoder } from './decoder';
import { encodeKeys } from './encoder';
import { DTMF_DECODE_FIELDS, DTMF_ENCODE_FIELDS } from './fields';

export const dtmfDecoding: Decoding<typeof DTMF_DECODE_FIELDS> = {
  fields: DTMF_DECODE_FIELDS,
  create: (settings) => new DtmfDecoder(settings),
};

export const dtmfEncoding: Encoding<typeof DTMF_ENCODE_FIELDS> = {
  fields: DTMF_ENCODE_FIELDS,
  example: '123#',
  create: encodeKeys,
};

export const dtmfScheme: Scheme = { decoding: dtmfDecoding, encoding: dtmfEncoding };

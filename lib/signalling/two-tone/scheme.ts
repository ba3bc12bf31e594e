import type { Decoding, Encoding, Scheme } from '../scheme';
import { TwoToneDecoder } from './decoder';
import { encodePages } from './encoder';
import { TWO_TONE_DECODE_FIELDS, TWO_TONE_ENCODE_FIELDS } from './fields';

export const twoToneDecoding: Decoding<typeof TWO_TONE_DECODE_FIELDS> = {
  fields: TWO_TONE_DECODE_FIELDS,
  create: (settings) => new TwoToneDecoder(settings),
};

export const twoToneEncoding: Encoding<typeof TWO_TONE_ENCODE_FIELDS> = {
  fields: TWO_TONE_ENCODE_FIELDS,
  example: '600.9/788.5',
  create: encodePages,
};

export const twoToneScheme: Scheme = { decoding: twoToneDecoding, encoding: twoToneEncoding };

import type { Decoding, Encoding, Scheme } from '../scheme';
import { TwoToneDecoder } from './decoder';
import { encodePages } from './encoder';
import type { LongToneEvent, TwoToneEvent } from './event';
import { TWO_TONE_DECODE_FIELDS, TWO_TONE_ENCODE_FIELDS } from './fields';

const decoding: Decoding<typeof TWO_TONE_DECODE_FIELDS, TwoToneEvent | LongToneEvent> = {
  fields: TWO_TONE_DECODE_FIELDS,
  create: (settings) => new TwoToneDecoder(settings),
};

const encoding: Encoding<typeof TWO_TONE_ENCODE_FIELDS> = { fields: TWO_TONE_ENCODE_FIELDS, example: '600.9/788.5', create: encodePages };

export const TWO_TONE = { decoding, encoding } satisfies Scheme;

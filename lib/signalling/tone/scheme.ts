import type { Encoding, Scheme } from '../scheme';
import { toneSignal } from './encoder';
import { TONE_FIELDS } from './fields';

const encoding: Encoding<typeof TONE_FIELDS> = { fields: TONE_FIELDS, example: '1750:1000', create: toneSignal };

export const TONE: Scheme = { encoding };

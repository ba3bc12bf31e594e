import type { Scheme } from './scheme';
import { SELCALL } from './selcall/scheme';
import { TONE } from './tone/scheme';

/** Every scheme, by the name that the command line and the library know it by. */
export const SCHEMES: Readonly<Record<string, Scheme>> = {
  selcall: SELCALL,
  tone: TONE,
};

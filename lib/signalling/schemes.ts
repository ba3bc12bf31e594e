import { CTCSS } from './ctcss/scheme';
import { DCS } from './dcs/scheme';
import { DTMF } from './dtmf/scheme';
import type { Scheme } from './scheme';
import { SELCALL } from './selcall/scheme';
import { TONE } from './tone/scheme';
import { XTCSS } from './xtcss/scheme';
import { TWO_TONE } from './two-tone/scheme';

/** Every scheme, by the name that the command line and the library know it by. */
export const SCHEMES: Readonly<Record<string, Scheme>> = {
  ctcss: CTCSS,
  dcs: DCS,
  selcall: SELCALL,
  'two-tone': TWO_TONE,
  dtmf: DTMF,
  tone: TONE,
  xtcss: XTCSS,
};

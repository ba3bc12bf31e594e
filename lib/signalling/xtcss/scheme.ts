import { numberField } from '../../settings/fields';
import type { Decoding, Encoding, Scheme } from '../scheme';
import { XtcssDecoder } from './decoder';
import { callAlone, callFor } from './encoder';
import { XTCSS_DECODE_FIELDS, XTCSS_SIGNAL_FIELDS } from './fields';

const decoding: Decoding<typeof XTCSS_DECODE_FIELDS> = {
  fields: XTCSS_DECODE_FIELDS,
  create: (settings, frontEnd) => new XtcssDecoder(settings, frontEnd),
};

const fields = {
  ...XTCSS_SIGNAL_FIELDS,
  durationSeconds: numberField({ label: 'Length', unit: 's', min: 0.01, max: 300, default: 2, hint: 'Of the maintenance tone.' }),
};

const encoding: Encoding<typeof fields> = {
  fields,
  example: '34',
  create: (what, settings) => callAlone(callFor(what, settings), settings, settings.durationSeconds),
};

export const XTCSS: Scheme = { decoding, encoding };

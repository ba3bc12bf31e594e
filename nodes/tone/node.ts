import { types } from 'node:util';
import { isBlank, isRecord, quote } from '../../lib/settings/values';
import { toneSignal } from '../../lib/signalling/tone/encoder';
import { encoderNode } from '../shared/encoder-node';
import { form } from './form';

/** The year 2001 in Unix seconds, and far above any pitch. */
const MIN_TIMESTAMP = 1e9;

/** Whether a payload says only "now": nothing, true, an Inject node's timestamp in any of its forms, or a decoder's event. */
function isTrigger(payload: unknown): boolean {
  if (isBlank(payload) || payload === true || types.isDate(payload)) return true;
  if (typeof payload === 'number') return payload >= MIN_TIMESTAMP;
  if (typeof payload === 'string') return /^\d{4}-\d\d-\d\dT\d\d:/.test(payload);
  return isRecord(payload) && typeof payload.type === 'string';
}

export default encoderNode(form, {
  create: (payload, settings) => toneSignal(isTrigger(payload) ? settings.sound : payload, settings),
  describe: (payload, { sound }) => (isTrigger(payload) ? sound : typeof payload === 'string' ? payload : quote(payload)),
});

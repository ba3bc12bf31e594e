import { mutedOutput } from '../../lib/signalling/dtmf/mute';
import { DTMF } from '../../lib/signalling/dtmf/scheme';
import { decoderNode } from '../shared/decoder-node';
import { form } from './form';

export default decoderNode(form, {
  create: DTMF.decoding.create,
  audio: (settings) => (settings.mute ? mutedOutput(settings) : undefined),
});

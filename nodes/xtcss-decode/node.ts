import { XtcssAudio } from '../../lib/signalling/xtcss/audio';
import { XtcssDecoder } from '../../lib/signalling/xtcss/decoder';
import { expander } from '../../lib/voice/compandor';
import { decoderNode } from '../shared/decoder-node';
import { form } from './form';

export default decoderNode(form, {
  create: (settings) => new XtcssDecoder(settings),
  audio: ({ delayMs }) => new XtcssAudio(delayMs, expander),
});

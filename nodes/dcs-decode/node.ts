import { DcsDecoder } from '../../lib/signalling/dcs/decoder';
import { subAudioSquelch } from '../../lib/signalling/sub-audio/squelch';
import { decoderNode } from '../shared/decoder-node';
import { form } from './form';

export default decoderNode(form, { create: (settings) => new DcsDecoder(settings), audio: subAudioSquelch });

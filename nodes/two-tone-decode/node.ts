import { TWO_TONE } from '../../lib/signalling/two-tone/scheme';
import { decoderNode } from '../shared/decoder-node';
import { form } from './form';

export default decoderNode(form, TWO_TONE.decoding);

import { SELCALL } from '../../lib/signalling/selcall/scheme';
import { decoderNode } from '../shared/decoder-node';
import { form } from './form';

export default decoderNode(form, SELCALL.decoding);

import { DTMF } from '../../lib/signalling/dtmf/scheme';
import { encoderNode } from '../shared/encoder-node';
import { form } from './form';

export default encoderNode(form, DTMF.encoding);

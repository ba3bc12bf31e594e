import { SELCALL } from '../../lib/signalling/selcall/scheme';
import { encoderNode } from '../shared/encoder-node';
import { form } from './form';

export default encoderNode(form, SELCALL.encoding);

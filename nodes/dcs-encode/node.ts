import { DcsEncoder } from '../../lib/signalling/dcs/encoder';
import { processorNode } from '../shared/processor-node';
import { form } from './form';

export default processorNode(form, { create: (settings) => new DcsEncoder(settings), describe: ({ code }) => code.label });

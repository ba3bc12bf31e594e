import { CtcssEncoder } from '../../lib/signalling/ctcss/encoder';
import { formatTone } from '../../lib/signalling/ctcss/tones';
import { processorNode } from '../shared/processor-node';
import { form } from './form';

export default processorNode(form, { create: (settings) => new CtcssEncoder(settings), describe: ({ tone }) => formatTone(tone) });
